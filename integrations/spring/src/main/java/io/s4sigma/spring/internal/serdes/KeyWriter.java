package io.s4sigma.spring.internal.serdes;

import io.s4sigma.core.beside.KeyRelay;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.wrapping.Wrapped;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4Serializer;
import io.s4sigma.spring.internal.support.ConfigVariables;
import io.s4sigma.spring.internal.support.Reach;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** Stands around the application's serializer of record keys, and gives a dead letter its own. */
public class KeyWriter<T> implements Serializer<T>, KeyRelay {
  /** Only where needed, as no partition can be picked until such a one has heard of the cluster. */
  private static final class Listening<T> extends KeyWriter<T> implements ClusterResourceListener {
    Listening(@Nullable Serializer<T> given, boolean configures) {
      super(given, configures);
    }

    @Override
    public void onUpdate(ClusterResource cluster) {
      if (super.app instanceof ClusterResourceListener listener) {
        listener.onUpdate(cluster);
      }
    }
  }

  private final @Nullable Serializer<T> given;
  private final boolean configures;
  private volatile Map<String, ?> client = Map.of();
  private volatile @Nullable Serializer<T> app;

  private KeyWriter(@Nullable Serializer<T> given, boolean configures) {
    this.given = given;
    this.configures = configures;
  }

  /** Inside an S4KeySerializer, which hides the keys, and is what our interceptor looks for. */
  public static <T> Serializer<T> of(
      @Nullable Serializer<T> given, boolean configures, Map<String, ?> factory) {
    Class<?> type = given != null ? given.getClass() : AppSerdes.type(factory, "key.serializer");
    return new S4KeySerializer<>(
        ClusterResourceListener.class.isAssignableFrom(type)
            ? new Listening<>(given, configures)
            : new KeyWriter<>(given, configures));
  }

  /** What a factory would have given, where the application took this from a wrapped one. */
  @SuppressWarnings("unchecked") // The wrapper has the type of what it wraps.
  public static <T> @Nullable Serializer<T> unwrapped(@Nullable Serializer<T> serde) {
    if (serde instanceof S4KeySerializer) {
      for (Object part : Reach.from(serde, it -> it instanceof Wrapped || Reach.isLambda(it))) {
        if (part instanceof KeyWriter<?> ours) {
          return (Serializer<T>) ours.given;
        }
      }
    }
    return serde;
  }

  @Override
  public Map<String, ?> settings(Map<String, ?> producer) {
    Map<String, Object> settings = ConfigVariables.resolved(producer);
    client = AppSerdes.forKeys(settings);
    settings.put("value.serializer", S4Serializer.class); // It names the one that we have wrapped.
    return settings;
  }

  /** The wrapper around this one keeps all our settings back, so it goes by those it has seen. */
  @Override
  public void configure(Map<String, ?> withoutOurs, boolean isKey) {
    app = Ours.withoutKeys(AppSerdes.serializer(given, configures, client, true));
  }

  @Override
  public byte @Nullable [] asStored(
      String topic,
      Headers headers,
      Object key,
      @Nullable RecordKeySecret secret,
      Predicate<String> hasSecret) {
    byte[] stored = Republishing.key(topic, headers, key, secret);
    if (stored == null && secret == null) {
      ReplyRules.checkClearKey(topic, hasSecret);
      Republishing.checkClearKey(topic, key, hasSecret);
    }
    return stored;
  }

  @Override
  public byte @Nullable [] serialize(String topic, @Nullable T data) {
    return Objects.requireNonNull(app).serialize(topic, data);
  }

  @Override
  public byte @Nullable [] serialize(String topic, Headers headers, @Nullable T data) {
    return Objects.requireNonNull(app).serialize(topic, headers, data);
  }

  @Override
  public void close() {
    Serializer<T> now = app;
    if (now != null) {
      now.close();
    }
  }
}
