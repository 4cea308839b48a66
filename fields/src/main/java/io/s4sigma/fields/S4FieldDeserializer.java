package io.s4sigma.fields;

import io.s4sigma.core.misuse.StreamsThreads;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.wrapping.ShareConsumers;
import io.s4sigma.core.wrapping.SharedResources;
import io.s4sigma.core.wrapping.Wrapped;
import io.s4sigma.core.wrapping.Wrapping;
import io.s4sigma.fields.internal.settings.FieldSerdeSettings;
import io.s4sigma.fields.sealing.FieldSettings;
import io.s4sigma.kafka.S4KeyDeserializer;
import java.nio.ByteBuffer;
import java.util.HashMap;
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
 * @param <T> the type of the values
 */
public final class S4FieldDeserializer<T> implements Deserializer<T>, ClusterResourceListener {
  private final SharedResources<FieldReader> reader =
      new SharedResources<>(S4FieldDeserializer.class);
  private final Wrapped<Deserializer<T>> wrapped;
  private final Map<String, ?> inCode;

  /** Wraps the deserializer that {@code s4.deserializer} names, once it is configured. */
  public S4FieldDeserializer() {
    this(null, null, null);
  }

  /** Wraps an instance. Call {@link #configure}, which configures that too; Kafka will not. */
  public S4FieldDeserializer(Deserializer<T> wrapped) {
    this(Objects.requireNonNull(wrapped), null, null);
  }

  /**
   * Wraps an instance that is ready for use, and is ready itself.
   *
   * @throws org.apache.kafka.common.config.ConfigException if a setting is wrong
   */
  public S4FieldDeserializer(Deserializer<T> wrapped, Map<String, ?> settings) {
    this(Objects.requireNonNull(wrapped), null, Objects.requireNonNull(settings));
  }

  S4FieldDeserializer(
      @Nullable Deserializer<T> given,
      @Nullable Serde<T> serde,
      @Nullable Map<String, ?> settings) {
    wrapped = Wrapped.deserializer(given, serde);
    inCode = settings == null ? Map.of() : new HashMap<>(settings);
    if (settings != null) {
      FieldSerdeSettings ours = parse(settings);
      reader.prepare(
          ours.serde().shared(Map.of(), FieldSettings.NOT_FOR_READERS),
          new FieldReader(ours, settings));
    }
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
    configureFor(configs, false);
    ShareConsumers.whileBeingMade(() -> reader.use().awaitKeys(), this::close);
  }

  void configureFor(Map<String, ?> configs, boolean serde) {
    Map<String, ?> all = ClientSettings.merge(configs, inCode);
    FieldSerdeSettings ours = parse(all);
    var named = Wrapping.<T>deserializer(ours.serde(), Definitions.DESERIALIZER);
    reader
        .configure(
            ours.serde().shared(configs, FieldSettings.NOT_FOR_READERS),
            () -> new FieldReader(ours, all),
            () -> wrapped.configure(configs, named, Deserializer::configure, serde))
        .join(all);
  }

  private static FieldSerdeSettings parse(Map<String, ?> consumer) {
    FieldSerdeSettings ours = FieldSerdeSettings.parse(consumer);
    Wrapping.requireKeySerde(
        ours.serde(), consumer, "key.deserializer", S4KeyDeserializer.class.getName());
    return ours;
  }

  @Override
  public @Nullable T deserialize(@Nullable String topic, byte @Nullable [] data) {
    return deserialize(topic, null, data);
  }

  @Override
  public @Nullable T deserialize(
      @Nullable String topic, @Nullable Headers headers, byte @Nullable [] data) {
    StreamsThreads.check();
    return data == null ? null : reader.use().read(wrapped.get(), topic, headers, data);
  }

  @Override
  public @Nullable T deserialize(
      @Nullable String topic, @Nullable Headers headers, @Nullable ByteBuffer data) {
    return deserialize(topic, headers, Wrapping.bytes(data));
  }

  /** Called by a consumer before its first record, and passed on to the wrapped deserializer. */
  @Override
  public void onUpdate(ClusterResource cluster) {
    reader.ifAny();
    wrapped.announce(cluster);
  }

  @Override
  public void close() {
    closeFor(false);
  }

  void closeFor(boolean serde) {
    reader.close();
    wrapped.close(serde);
  }
}
