package io.s4sigma.kafka;

import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.wrapping.Wrapped;
import io.s4sigma.core.wrapping.Wrapping;
import io.s4sigma.kafka.internal.consumer.InstalledPlugins;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * Lets {@link S4Deserializer} see the bytes of a record's key, which it needs for values that are
 * bound to their keys. Another deserializer reads the key.
 *
 * @param <T> the type of the keys
 */
public final class S4KeyDeserializer<T> implements Deserializer<T>, ClusterResourceListener {
  private final Wrapped<Deserializer<T>> wrapped;

  /** Wraps the deserializer that {@code s4.record.key.deserializer} names, or gives byte arrays. */
  public S4KeyDeserializer() {
    this.wrapped = new Wrapped<>("key.deserializer", null);
  }

  /** Wraps an instance. */
  public S4KeyDeserializer(Deserializer<T> wrapped) {
    Objects.requireNonNull(wrapped);
    this.wrapped = new Wrapped<>("key.deserializer", () -> wrapped);
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseValue(isKey, S4KeyDeserializer.class, S4Deserializer.class);
    wrapped.configure(
        configs,
        Wrapping.deserializer(wrapped.namedIn(configs), Definitions.RECORD_KEY_DESERIALIZER),
        Deserializer::configure,
        false);
  }

  private Deserializer<T> deserializer() {
    return Objects.requireNonNullElseGet(wrapped.ifAny(), Wrapping::bytesIn);
  }

  @Override
  public @Nullable T deserialize(String topic, byte @Nullable [] data) {
    return deserializer().deserialize(topic, data);
  }

  @Override
  public @Nullable T deserialize(String topic, Headers headers, byte @Nullable [] data) {
    RecordKey.leave(headers, data, null);
    return deserializer().deserialize(topic, headers, data);
  }

  @Override
  public @Nullable T deserialize(String topic, Headers headers, @Nullable ByteBuffer data) {
    return deserialize(topic, headers, Wrapping.bytes(data));
  }

  /** Called by a consumer before its first record, and passed on to the wrapped deserializer. */
  @Override
  public void onUpdate(ClusterResource cluster) {
    InstalledPlugins.of(cluster).keyDeserializer = true;
    wrapped.announce(cluster);
  }

  @Override
  public void close() {
    wrapped.close(false);
  }
}
