package io.s4sigma.kafka;

import io.s4sigma.core.misuse.StreamsThreads;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.wrapping.SerdeHalves;
import io.s4sigma.core.wrapping.Wrapping;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * An {@link S4Serializer} and an {@link S4Deserializer} for Kafka Streams, as the default value
 * serde or for one operator. It refuses the settings that cannot work in a state store.
 *
 * @param <T> the type of the values
 */
public final class S4Serde<T> implements Serde<T> {
  private final S4Serializer<T> serializer;
  private final S4Deserializer<T> deserializer;
  private final SerdeHalves halves;

  /** Wraps what {@code s4.serializer} and {@code s4.deserializer} name, once it is configured. */
  public S4Serde() {
    this((Map<String, ?>) null, null);
  }

  /** Wraps an instance. Call {@link #configure}, which configures that too; Streams will not. */
  public S4Serde(Serde<T> wrapped) {
    this(null, wrapped);
  }

  /**
   * Wraps an instance that is ready for use, and is ready itself.
   *
   * @throws ConfigException if a setting is wrong
   */
  public S4Serde(Serde<T> wrapped, Map<String, ?> settings) {
    this(checked(settings), wrapped);
  }

  private S4Serde(@Nullable Map<String, ?> settings, @Nullable Serde<T> wrapped) {
    serializer = S4Serializer.ofSerde(wrapped, settings);
    deserializer = new S4Deserializer<>(null, wrapped, settings, true);
    halves = new SerdeHalves(serializer.lifeCycle, deserializer.lifeCycle, wrapped);
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseKey(isKey, S4Serde.class, S4KeySerde.class);
    halves.configure(checked(configs));
  }

  private static Map<String, ?> checked(Map<String, ?> configs) {
    Settings settings = Settings.parse(configs);
    if (settings.syncInterval() != 1) {
      throw new ConfigException(
          "S4Serde cannot use stream mode, since a state store reads its values in any order. Remove"
              + " s4.sync.interval.");
    }
    if (settings.skipsUnsynchronized()) {
      throw new ConfigException(
          "S4Serde cannot skip records: Streams would take them for tombstones. Remove s4.unsynchronized.");
    }
    SerdeHalves.refuseBinding(S4Serde.class, settings);
    StreamsThreads.checkSettings(configs);
    return configs;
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
