package io.s4sigma.spring.internal.serdes;

import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.spring.internal.support.ConfigVariables;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/** Stands around the application's deserializer of record keys, and keeps their bytes. */
public final class KeyReader<T> implements Deserializer<T>, ClusterResourceListener {
  private final @Nullable Deserializer<T> given;
  private final boolean configures;
  private volatile @Nullable Deserializer<T> app;

  public KeyReader(@Nullable Deserializer<T> given, boolean configures) {
    this.given = given;
    this.configures = configures;
  }

  @Override
  public void configure(Map<String, ?> client, boolean isKey) {
    Deserializer<T> made =
        AppSerdes.deserializer(given, configures, ConfigVariables.resolved(client), true);
    app = made instanceof S4KeyDeserializer ? made : new S4KeyDeserializer<>(made);
  }

  @Override
  public @Nullable T deserialize(String topic, byte @Nullable [] data) {
    return Objects.requireNonNull(app).deserialize(topic, data);
  }

  @Override
  public @Nullable T deserialize(String topic, Headers headers, byte @Nullable [] data) {
    Received received = Received.attach(headers);
    Swallowed.KEY.clear(headers);
    T key = Objects.requireNonNull(app).deserialize(topic, headers, data);
    Exception failure = Swallowed.KEY.take(headers);
    if (failure != null && key == null) {
      throw new SerializationException("The record key cannot be read.", failure);
    }
    received.keyBytes = data;
    received.openedKey = key;
    return key;
  }

  @Override
  public void onUpdate(ClusterResource cluster) {
    if (app instanceof ClusterResourceListener listener) {
      listener.onUpdate(cluster);
    }
  }

  @Override
  public void close() {
    Deserializer<T> now = app;
    if (now != null) {
      now.close();
    }
  }
}
