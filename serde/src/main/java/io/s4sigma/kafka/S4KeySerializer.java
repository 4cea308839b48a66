package io.s4sigma.kafka;

import io.s4sigma.kafka.internal.RecordKey;
import io.s4sigma.kafka.internal.settings.Definitions;
import io.s4sigma.kafka.internal.settings.SettingNames;
import io.s4sigma.kafka.internal.settings.Settings;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Lets {@link S4Serializer} see the bytes of a record's key, for {@code s4.bind=key}. The key is
 * written by another serializer, and is <b>not</b> encrypted.
 *
 * @param <T> the type of the keys
 */
public final class S4KeySerializer<T> implements Serializer<T>, ClusterResourceListener {
  private final boolean given;
  private volatile Serializer<T> wrapped;

  /** Wraps the serializer that {@code s4.record.key.serializer} names, or takes byte arrays. */
  public S4KeySerializer() {
    this.given = false;
    this.wrapped = Wrapping.serializer(Settings.parse(Map.of()), Definitions.RECORD_KEY_SERIALIZER);
  }

  /** Wraps an instance. */
  public S4KeySerializer(Serializer<T> wrapped) {
    this.given = true;
    this.wrapped = Objects.requireNonNull(wrapped);
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseValue(isKey, S4KeySerializer.class, S4Serializer.class);
    if (!given) {
      wrapped = Wrapping.serializer(Settings.parse(configs), Definitions.RECORD_KEY_SERIALIZER);
    }
    wrapped.configure(SettingNames.others(configs), true);
  }

  @Override
  public byte @Nullable [] serialize(String topic, @Nullable T data) {
    return wrapped.serialize(topic, data);
  }

  @Override
  public byte @Nullable [] serialize(String topic, Headers headers, @Nullable T data) {
    byte[] bytes = wrapped.serialize(topic, headers, data);
    RecordKey.leave(headers, bytes);
    return bytes;
  }

  /** Passed on to the wrapped serializer. */
  @Override
  public void onUpdate(ClusterResource cluster) {
    Wrapping.announce(cluster, wrapped);
  }

  @Override
  public void close() {
    wrapped.close();
  }
}
