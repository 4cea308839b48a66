package io.s4sigma.spring.internal.serdes;

import io.s4sigma.core.keys.KeysLease;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.spring.internal.support.ConfigVariables;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** One producer's value serializer: the application's, inside ours. */
public final class ValueWriter<T> implements Serializer<T>, ClusterResourceListener {
  /** With {@code hasKeys}, the settings name a key source, whose metrics count a refusal. */
  private record Parts<T>(Routes<Serializer<T>> routes, Settings settings, boolean hasKeys) {
    /** Refuses a new record that would leak, or outlast an erasure. */
    void check(String topic, Headers headers) {
      try {
        CopiedHeaders.check(topic, headers, settings);
        if (!settings.isPlain(topic)) {
          PersonRules.check(topic, headers, settings);
        }
      } catch (S4SerializationException e) {
        if (!hasKeys) {
          throw e;
        }
        try (KeysLease lease = new KeysLease(settings, meters -> {})) {
          throw lease.get().meters.failed(e);
        }
      }
    }
  }

  private final @Nullable Serializer<T> given;
  private final boolean configures;
  private volatile @Nullable Parts<T> parts;

  /** Takes the factory's instance if it has one, and whether the factory would configure that. */
  public ValueWriter(@Nullable Serializer<T> given, boolean configures) {
    this.given = given;
    this.configures = configures;
  }

  /** What a factory would have given, where the application took this from a wrapped one. */
  public static <T> @Nullable Serializer<T> unwrapped(@Nullable Serializer<T> serde) {
    return serde instanceof ValueWriter<T> ours ? ours.given : serde;
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Map<String, ?> client = ConfigVariables.resolved(configs);
    Map<String, ?> forSerde = PersonRules.forSerde(client);
    Serializer<T> app = AppSerdes.serializer(given, configures, forSerde, false);
    parts =
        new Parts<>(
            new Routes<>(app, () -> Sealing.writer(app, forSerde)),
            Settings.parseBesideFields(client),
            ClientSettings.hasKeySource(client));
  }

  private Parts<T> parts() {
    return Objects.requireNonNull(parts, "This serializer has not been configured.");
  }

  @Override
  public byte @Nullable [] serialize(String topic, @Nullable T data) {
    Parts<T> now = parts();
    now.check(topic, new RecordHeaders());
    return now.routes.to(topic).serialize(topic, data);
  }

  @Override
  public byte @Nullable [] serialize(String topic, Headers headers, @Nullable T data) {
    Parts<T> now = parts();
    boolean plain = now.settings.isPlain(topic);
    if (plain) {
      ReplyRules.checkPlainValue(topic, now.settings);
    }
    Swallowed.VALUE.clear(headers);
    Received failed = Republishing.value(headers, data, plain);
    if (failed != null) {
      failed.restore(headers, now.settings.headers());
      Received.detach(headers);
      return failed.valueBytes;
    }
    now.check(topic, headers);
    Received.detach(headers);
    return now.routes.to(topic).serialize(topic, headers, data);
  }

  @Override
  public void onUpdate(ClusterResource cluster) {
    parts().routes.announce(cluster);
  }

  @Override
  public void close() {
    Parts<T> now = parts;
    if (now != null) {
      now.routes.outermost().close();
    }
  }
}
