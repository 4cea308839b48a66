package io.s4sigma.spring.internal.serdes;

import io.s4sigma.core.headers.NamedHeaders;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.spring.internal.support.ConfigVariables;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * Stands around the application's deserializer of record keys, opens them, and keeps their bytes.
 */
public final class KeyReader<T> implements Deserializer<T>, ClusterResourceListener {
  private record Parts<T>(S4KeyDeserializer<T> ours, String appName, boolean showsErrors) {}

  private final @Nullable Deserializer<T> given;
  private final boolean configures;
  private volatile @Nullable Parts<T> parts;

  public KeyReader(@Nullable Deserializer<T> given, boolean configures) {
    this.given = given;
    this.configures = configures;
  }

  /** What a factory would have given, where the application took this from a wrapped one. */
  public static <T> @Nullable Deserializer<T> unwrapped(@Nullable Deserializer<T> serde) {
    return serde instanceof KeyReader<T> ours ? ours.given : serde;
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Map<String, ?> client = ConfigVariables.resolved(configs);
    Deserializer<T> app =
        Ours.withoutKeys(
            AppSerdes.deserializer(given, configures, AppSerdes.forKeys(client), true));
    parts =
        new Parts<>(
            ClientSettings.hasKeySource(client)
                ? new S4KeyDeserializer<>(app, client)
                : new S4KeyDeserializer<>(app),
            app.getClass().getName(),
            Settings.parseBesideFields(client).showsErrors());
  }

  private Parts<T> parts() {
    return Objects.requireNonNull(parts, "This deserializer has not been configured.");
  }

  @Override
  public @Nullable T deserialize(String topic, byte @Nullable [] data) {
    return deserialize(topic, new RecordHeaders(), data);
  }

  @Override
  public @Nullable T deserialize(String topic, Headers headers, byte @Nullable [] data) {
    Parts<T> now = parts();
    Received received = Received.attach(headers);
    Swallowed.KEY.clear(headers);
    T key = now.ours.deserialize(topic, headers, data);
    RecordKey.leave(headers, data, null); // A key wrapper further in has left the opened one.
    Exception failure = Swallowed.KEY.take(headers);
    if (failure != null && key == null) {
      NamedHeaders.restore(headers);
      throw Failures.wrapped(now.appName, topic, failure, now.showsErrors);
    }
    received.keyBytes = data;
    received.openedKey = key;
    received.noteOpenedHeaders();
    return key;
  }

  @Override
  public void onUpdate(ClusterResource cluster) {
    parts().ours.onUpdate(cluster);
  }

  @Override
  public void close() {
    Parts<T> now = parts;
    if (now != null) {
      now.ours.close();
    }
  }
}
