package io.s4sigma.fields;

import io.s4sigma.core.misuse.StreamsThreads;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.wrapping.SerdeHalves;
import io.s4sigma.core.wrapping.Wrapping;
import io.s4sigma.kafka.S4KeySerde;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * An {@link S4FieldSerializer} and an {@link S4FieldDeserializer} for Kafka Streams, as the default
 * value serde or for one operator. It refuses {@code s4.bind}, which cannot work in a state store.
 *
 * @param <T> the type of the values
 */
public final class S4FieldSerde<T> implements Serde<T> {
  private final S4FieldSerializer<T> serializer;
  private final S4FieldDeserializer<T> deserializer;
  private final SerdeHalves halves;

  /** Wraps what {@code s4.serializer} and {@code s4.deserializer} name, once it is configured. */
  public S4FieldSerde() {
    this((Map<String, ?>) null, null);
  }

  /** Wraps an instance. Call {@link #configure}, which configures that too; Streams will not. */
  public S4FieldSerde(Serde<T> wrapped) {
    this(null, Objects.requireNonNull(wrapped));
  }

  /**
   * Wraps an instance that is ready for use, and is ready itself.
   *
   * @throws org.apache.kafka.common.config.ConfigException if a setting is wrong
   */
  public S4FieldSerde(Serde<T> wrapped, Map<String, ?> settings) {
    this(checked(settings), Objects.requireNonNull(wrapped));
  }

  private S4FieldSerde(@Nullable Map<String, ?> settings, @Nullable Serde<T> wrapped) {
    serializer = new S4FieldSerializer<>(null, wrapped, settings, true);
    deserializer = new S4FieldDeserializer<>(null, wrapped, settings, true);
    halves = new SerdeHalves(serializer.lifeCycle, deserializer.lifeCycle, wrapped);
  }

  private static Map<String, ?> checked(Map<String, ?> settings) {
    SerdeHalves.refuseBinding(S4FieldSerde.class, Settings.parseBesideFields(settings));
    StreamsThreads.checkSettings(settings);
    return settings;
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseKey(isKey, S4FieldSerde.class, S4KeySerde.class);
    halves.configure(checked(configs));
  }

  @Override
  public Serializer<T> serializer() {
    return serializer;
  }

  @Override
  public Deserializer<T> deserializer() {
    return deserializer;
  }

  @Override
  public void close() {
    halves.close();
  }
}
