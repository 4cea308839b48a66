package io.s4sigma.spring.internal.serdes;

import io.s4sigma.core.settings.Definitions;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.spring.internal.support.ConfigVariables;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** Stands around the application's serializer of record keys, and gives a dead letter its own. */
public class KeyWriter<T> implements Serializer<T> {
  /** Only where needed, as no partition can be picked until such a one has heard of the cluster. */
  private static final class Listening<T> extends KeyWriter<T> implements ClusterResourceListener {
    Listening(@Nullable Serializer<T> given, boolean configures, Map<String, ?> factory) {
      super(given, configures, factory);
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
  private final Map<String, ?> factory;
  private volatile @Nullable Serializer<T> app;

  private KeyWriter(@Nullable Serializer<T> given, boolean configures, Map<String, ?> factory) {
    this.factory = factory;
    this.given = given;
    this.configures = configures;
  }

  /** Inside an S4KeySerializer, which is where our interceptor looks for one. */
  public static <T> Serializer<T> of(
      @Nullable Serializer<T> given, boolean configures, Map<String, ?> factory) {
    Class<?> type = given != null ? given.getClass() : AppSerdes.type(factory, "key.serializer");
    return new S4KeySerializer<>(
        ClusterResourceListener.class.isAssignableFrom(type)
            ? new Listening<>(given, configures, factory)
            : new KeyWriter<>(given, configures, factory));
  }

  @Override
  public void configure(Map<String, ?> client, boolean isKey) {
    Map<String, Object> settings = ConfigVariables.resolved(client);
    // The wrapper around this one has kept our settings back.
    settings.computeIfAbsent(Definitions.RECORD_KEY_SERIALIZER, factory::get);
    app = AppSerdes.serializer(given, configures, settings, true);
  }

  @Override
  public byte @Nullable [] serialize(String topic, @Nullable T data) {
    return Objects.requireNonNull(app).serialize(topic, data);
  }

  @Override
  public byte @Nullable [] serialize(String topic, Headers headers, @Nullable T data) {
    byte[] received = Republishing.key(headers, data);
    return received != null
        ? received
        : Objects.requireNonNull(app).serialize(topic, headers, data);
  }

  @Override
  public void close() {
    Serializer<T> now = app;
    if (now != null) {
      now.close();
    }
  }
}
