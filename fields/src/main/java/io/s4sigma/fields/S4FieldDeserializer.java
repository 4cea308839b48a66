package io.s4sigma.fields;

import io.s4sigma.core.beside.InstalledPlugins;
import io.s4sigma.core.beside.Skipping;
import io.s4sigma.core.misuse.StreamsThreads;
import io.s4sigma.core.wrapping.LifeCycle;
import io.s4sigma.core.wrapping.LifeCycle.Plan;
import io.s4sigma.core.wrapping.ShareConsumers;
import io.s4sigma.core.wrapping.Wrapping;
import io.s4sigma.fields.internal.settings.FieldSerdeSettings;
import io.s4sigma.fields.sealing.FieldSettings;
import io.s4sigma.kafka.S4KeyDeserializer;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.jspecify.annotations.Nullable;

/**
 * Verifies and decrypts the fields in {@code s4.fields} and {@code s4.fields.tags}, in the JSON or
 * Avro that another deserializer reads. Null stays null, and every failure is an {@link
 * io.s4sigma.kafka.S4SerializationException}. Threads may share one, and so may consumers with the
 * same {@code s4.} settings.
 *
 * <p>An erased person's field becomes null. If its type allows none, {@link
 * io.s4sigma.kafka.S4ConsumerInterceptor} leaves the record out, or else it fails as erased.
 *
 * @param <T> the type of the values
 */
public final class S4FieldDeserializer<T> implements Deserializer<T>, ClusterResourceListener {
  final LifeCycle<Deserializer<T>, FieldReader> lifeCycle;

  /** Wraps the deserializer that {@code s4.deserializer} names, once it is configured. */
  public S4FieldDeserializer() {
    this(null, null, null, false);
  }

  /** Wraps an instance. Call {@link #configure}, which configures that too; Kafka will not. */
  public S4FieldDeserializer(Deserializer<T> wrapped) {
    this(Objects.requireNonNull(wrapped), null, null, false);
  }

  /**
   * Wraps an instance that is ready for use, and is ready itself.
   *
   * @throws org.apache.kafka.common.config.ConfigException if a setting is wrong
   */
  public S4FieldDeserializer(Deserializer<T> wrapped, Map<String, ?> settings) {
    this(Objects.requireNonNull(wrapped), null, Objects.requireNonNull(settings), false);
  }

  S4FieldDeserializer(
      @Nullable Deserializer<T> given,
      @Nullable Serde<T> serde,
      @Nullable Map<String, ?> settings,
      boolean forStreams) {
    lifeCycle =
        LifeCycle.ofDeserializer(
            S4FieldDeserializer.class,
            given,
            serde,
            settings,
            consumer -> plan(consumer, forStreams));
  }

  /**
   * Sets it up for one more client. For a share consumer, this waits while the key provider is
   * down.
   *
   * @throws org.apache.kafka.common.config.ConfigException if a setting is wrong, or another client
   *     uses it with other settings
   */
  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseKey(isKey, S4FieldDeserializer.class, S4KeyDeserializer.class);
    lifeCycle.configure(configs);
    lifeCycle.resources().skipping.join(configs);
    ShareConsumers.whileBeingMade(() -> lifeCycle.resources().awaitKeys(), this::close);
  }

  private static Plan<FieldReader> plan(Map<String, ?> consumer, boolean forStreams) {
    FieldSerdeSettings ours = FieldSerdeSettings.parse(consumer);
    Wrapping.requireKeySerde(
        ours.serde(), consumer, "key.deserializer", S4KeyDeserializer.class.getName());
    Skipping.require(ours.serde(), consumer);
    return new Plan<>(
        ours.serde(),
        FieldSettings.NOT_FOR_READERS,
        () -> new FieldReader(ours, consumer, forStreams),
        reader -> reader.join(consumer));
  }

  @Override
  public @Nullable T deserialize(@Nullable String topic, byte @Nullable [] data) {
    return deserialize(topic, null, data);
  }

  @Override
  public @Nullable T deserialize(
      @Nullable String topic, @Nullable Headers headers, byte @Nullable [] data) {
    StreamsThreads.check();
    return data == null
        ? null
        : lifeCycle.resources().read(lifeCycle.wrapped(), topic, headers, data);
  }

  @Override
  public @Nullable T deserialize(
      @Nullable String topic, @Nullable Headers headers, @Nullable ByteBuffer data) {
    return deserialize(topic, headers, Wrapping.bytes(data));
  }

  /** Called by a consumer before its first record, and passed on to the wrapped deserializer. */
  @Override
  public void onUpdate(ClusterResource cluster) {
    InstalledPlugins installed = InstalledPlugins.take(cluster);
    FieldReader now = lifeCycle.resourcesIfAny();
    if (now != null) {
      now.meet(installed);
    }
    lifeCycle.onUpdate(cluster);
  }

  @Override
  public void close() {
    lifeCycle.close();
  }
}
