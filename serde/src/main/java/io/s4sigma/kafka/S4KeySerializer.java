package io.s4sigma.kafka;

import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.wrapping.Wrapped;
import io.s4sigma.core.wrapping.Wrapping;
import io.s4sigma.kafka.internal.producer.EarlyKeys;
import io.s4sigma.kafka.internal.producer.SendNote;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Lets s4sigma see the bytes of a record's key: for ordered sessions with any key serializer, and
 * for {@code s4.bind=key}. The key is written by that other serializer, and is <b>not</b>
 * encrypted.
 *
 * @param <T> the type of the keys
 */
public final class S4KeySerializer<T> implements Serializer<T>, ClusterResourceListener {
  private final Wrapped<Serializer<T>> wrapped;

  private final EarlyKeys early =
      new EarlyKeys() {
        @Override
        protected boolean ready() {
          return wrapped.mayBeCalled();
        }

        @Override
        @SuppressWarnings("unchecked") // It is the key of a record of this serializer's producer.
        protected byte @Nullable [] serialize(String topic, Headers headers, @Nullable Object key) {
          return serializer().serialize(topic, headers, (T) key);
        }
      };

  /** Wraps the serializer that {@code s4.record.key.serializer} names, or takes byte arrays. */
  public S4KeySerializer() {
    this.wrapped = new Wrapped<>("key.serializer", null);
  }

  /** Wraps an instance. */
  public S4KeySerializer(Serializer<T> wrapped) {
    Objects.requireNonNull(wrapped);
    this.wrapped = new Wrapped<>("key.serializer", () -> wrapped);
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseValue(isKey, S4KeySerializer.class, S4Serializer.class);
    wrapped.configure(
        configs,
        Wrapping.serializer(wrapped.namedIn(configs), Definitions.RECORD_KEY_SERIALIZER),
        Serializer::configure,
        false);
    early.configured(configs);
  }

  private Serializer<T> serializer() {
    return Objects.requireNonNullElseGet(wrapped.ifAny(), Wrapping::bytesOut);
  }

  @Override
  public byte @Nullable [] serialize(String topic, @Nullable T data) {
    return serializer().serialize(topic, data);
  }

  @Override
  public byte @Nullable [] serialize(String topic, Headers headers, @Nullable T data) {
    byte[] bytes = SendNote.key(early, topic, headers, data);
    RecordKey.leave(headers, bytes, data);
    return bytes;
  }

  /** Passed on to the wrapped serializer. */
  @Override
  public void onUpdate(ClusterResource cluster) {
    wrapped.announce(cluster);
  }

  @Override
  public void close() {
    early.closed();
    wrapped.close(false);
  }
}
