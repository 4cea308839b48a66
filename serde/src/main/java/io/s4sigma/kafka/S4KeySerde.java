package io.s4sigma.kafka;

import io.s4sigma.core.beside.OneSecret;
import io.s4sigma.core.misuse.StreamsThreads;
import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.wrapping.Wrapping;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Hides record keys in Kafka Streams, as the default key serde or for one operator. Every topic
 * that it meets, internal ones included, must have one and the same record-key secret. With {@code
 * s4.person=key} it also shows the person of each output, and then all may have none.
 *
 * <p>Stores then hold their keys in no useful order, so a query for a range of keys is wrong.
 *
 * @param <T> the type of the keys
 */
public final class S4KeySerde<T> implements Serde<T> {
  private final OneSecret ofApplication = new OneSecret();
  private final @Nullable Serde<T> wrapped;
  private final S4KeySerializer<T> serializer;
  private final S4KeyDeserializer<T> deserializer;

  /**
   * Wraps what {@code s4.record.key.serializer} and {@code s4.record.key.deserializer} name, once
   * it is configured.
   */
  public S4KeySerde() {
    this((Map<String, ?>) null, null);
  }

  /** Wraps an instance. Call {@link #configure}, which configures that too; Streams will not. */
  public S4KeySerde(Serde<T> wrapped) {
    this(null, Objects.requireNonNull(wrapped));
  }

  /**
   * Wraps an instance that is ready for use, and is ready itself.
   *
   * @throws org.apache.kafka.common.config.ConfigException if a setting is wrong
   */
  public S4KeySerde(Serde<T> wrapped, Map<String, ?> settings) {
    this(Objects.requireNonNull(settings), Objects.requireNonNull(wrapped));
  }

  private S4KeySerde(@Nullable Map<String, ?> settings, @Nullable Serde<T> wrapped) {
    if (settings != null) {
      take(settings);
    }
    this.wrapped = wrapped;
    serializer =
        new S4KeySerializer<>(
            wrapped == null ? null : wrapped::serializer, settings, ofApplication);
    deserializer =
        new S4KeyDeserializer<>(
            wrapped == null ? null : wrapped::deserializer, settings, ofApplication);
  }

  private void take(Map<String, ?> streams) {
    StreamsThreads.checkSettings(streams);
    ofApplication.configure(streams);
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseValue(isKey, S4KeySerde.class, S4Serde.class);
    take(configs);
    serializer.configureHalf(configs, true);
    try {
      deserializer.configureHalf(configs, true);
    } catch (RuntimeException e) {
      serializer.closeHalf(true);
      throw e;
    }
    try {
      if (wrapped != null) {
        wrapped.configure(SettingNames.others(configs), true);
      }
    } catch (RuntimeException e) {
      closeHalves();
      throw e;
    }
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
    closeHalves();
    if (wrapped != null) {
      wrapped.close();
    }
  }

  private void closeHalves() {
    serializer.closeHalf(true);
    deserializer.closeHalf(true);
  }
}
