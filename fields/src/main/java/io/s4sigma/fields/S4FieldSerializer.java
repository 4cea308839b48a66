package io.s4sigma.fields;

import io.s4sigma.core.misuse.SerializerUse;
import io.s4sigma.core.wrapping.LifeCycle;
import io.s4sigma.core.wrapping.LifeCycle.Plan;
import io.s4sigma.core.wrapping.Wrapping;
import io.s4sigma.fields.internal.settings.FieldSerdeSettings;
import io.s4sigma.fields.internal.settings.RegistrySchemas;
import io.s4sigma.fields.sealing.FieldSettings;
import io.s4sigma.fields.sealing.PersonField;
import io.s4sigma.kafka.S4KeySerializer;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts the fields in {@code s4.fields} and {@code s4.fields.tags}, in the JSON or Avro that
 * another serializer writes. The rest of a value stays readable, and null stays null. Threads may
 * share one, and so may producers with the same {@code s4.} settings.
 *
 * @param <T> the type of the values
 */
public final class S4FieldSerializer<T> implements Serializer<T>, ClusterResourceListener {
  final LifeCycle<Serializer<T>, FieldWriter> lifeCycle;
  private final SerializerUse use = new SerializerUse();

  /** Wraps the serializer that {@code s4.serializer} names, once it is configured. */
  public S4FieldSerializer() {
    this(null, null, null, false);
  }

  /** Wraps an instance. Call {@link #configure}, which configures that too; Kafka will not. */
  public S4FieldSerializer(Serializer<T> wrapped) {
    this(Objects.requireNonNull(wrapped), null, null, false);
  }

  /**
   * Wraps an instance that is ready for use, and is ready itself.
   *
   * @throws org.apache.kafka.common.config.ConfigException if a setting is wrong
   */
  public S4FieldSerializer(Serializer<T> wrapped, Map<String, ?> settings) {
    this(Objects.requireNonNull(wrapped), null, Objects.requireNonNull(settings), false);
  }

  S4FieldSerializer(
      @Nullable Serializer<T> given,
      @Nullable Serde<T> serde,
      @Nullable Map<String, ?> settings,
      boolean forStreams) {
    lifeCycle =
        LifeCycle.ofSerializer(
            S4FieldSerializer.class,
            given,
            serde,
            settings,
            producer -> plan(producer, forStreams));
  }

  /**
   * Sets it up for one more client.
   *
   * @throws org.apache.kafka.common.config.ConfigException if a setting is wrong, or another client
   *     uses it with other settings
   */
  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseKey(isKey, S4FieldSerializer.class, S4KeySerializer.class);
    lifeCycle.configure(configs);
  }

  private static Plan<FieldWriter> plan(Map<String, ?> producer, boolean forStreams) {
    FieldSerdeSettings ours = FieldSerdeSettings.parse(producer);
    Wrapping.requireKeySerde(
        ours.serde(), producer, "key.serializer", S4KeySerializer.class.getName());
    Wrapping.requirePerson(ours.serde(), producer, true, forStreams);
    PersonField person = PersonField.of(ours.serde());
    Optional<String> objection = RegistrySchemas.objection(producer);
    if (objection.isPresent() && !ours.tags().isEmpty()) {
      throw new ConfigException(objection.get());
    }
    return new Plan<>(
        ours.serde(),
        FieldSettings.NOT_FOR_WRITERS,
        () -> new FieldWriter(ours, person, forStreams));
  }

  @Override
  public byte @Nullable [] serialize(@Nullable String topic, @Nullable T data) {
    return serialize(topic, null, data);
  }

  @Override
  public byte @Nullable [] serialize(
      @Nullable String topic, @Nullable Headers headers, @Nullable T data) {
    use.check(topic, data);
    return lifeCycle
        .resources()
        .write(lifeCycle.wrapped(), topic, headers, data, lifeCycle.isInClient());
  }

  /** Called by a producer before its first record, and passed on to the wrapped serializer. */
  @Override
  public void onUpdate(ClusterResource cluster) {
    lifeCycle.onUpdate(cluster);
  }

  @Override
  public void close() {
    lifeCycle.close();
  }
}
