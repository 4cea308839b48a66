package io.s4sigma.kafka;

import java.util.Map;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * A wrapped serde's serializer and deserializer. The serde is configured and closed as a whole, and
 * may make its halves only then, so they are asked for on first use.
 */
final class SerdeHalves<T> implements Serializer<T>, Deserializer<T> {
  private final Serde<T> serde;
  private volatile @Nullable Serializer<T> serializer;
  private volatile @Nullable Deserializer<T> deserializer;

  SerdeHalves(Serde<T> serde) {
    this.serde = serde;
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    serializer = null;
    deserializer = null;
  }

  private Serializer<T> serializer() {
    Serializer<T> half = serializer;
    if (half == null) {
      half = serde.serializer();
      serializer = half;
    }
    return half;
  }

  private Deserializer<T> deserializer() {
    Deserializer<T> half = deserializer;
    if (half == null) {
      half = serde.deserializer();
      deserializer = half;
    }
    return half;
  }

  @Override
  public byte[] serialize(String topic, T data) {
    return serializer().serialize(topic, data);
  }

  @Override
  public byte[] serialize(String topic, Headers headers, T data) {
    return serializer().serialize(topic, headers, data);
  }

  @Override
  public T deserialize(String topic, byte[] data) {
    return deserializer().deserialize(topic, data);
  }

  @Override
  public T deserialize(String topic, Headers headers, byte[] data) {
    return deserializer().deserialize(topic, headers, data);
  }

  @Override
  public void close() {}

  /** Names the serde in errors. */
  @Override
  public String toString() {
    return serde.getClass().getName();
  }
}
