package io.s4sigma.kafka;

import io.s4sigma.kafka.internal.Failures;
import io.s4sigma.kafka.internal.Opener;
import io.s4sigma.kafka.internal.consumer.Host;
import io.s4sigma.kafka.internal.consumer.Peers;
import io.s4sigma.kafka.internal.settings.ClientSettings;
import io.s4sigma.kafka.internal.settings.Definitions;
import io.s4sigma.kafka.internal.settings.SettingNames;
import io.s4sigma.kafka.internal.settings.Settings;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * Verifies and decrypts a value, and hands it to another deserializer. Null stays null, and every
 * failure is an {@link S4SerializationException}. Threads may share one.
 *
 * @param <T> the type of the values
 */
public final class S4Deserializer<T> implements Deserializer<T>, ClusterResourceListener {
  private record Setup<T>(Deserializer<T> wrapped, Opener opener, Host host, Settings settings) {}

  private final @Nullable Deserializer<T> given;
  private final Map<String, ?> inCode;
  private volatile @Nullable Setup<T> setup;

  /** Wraps the deserializer that {@code s4.deserializer} names, once it is configured. */
  public S4Deserializer() {
    this.given = null;
    this.inCode = Map.of();
  }

  /** Wraps an instance. Call {@link #configure}, which configures that too; Kafka will not. */
  public S4Deserializer(Deserializer<T> wrapped) {
    this.given = Objects.requireNonNull(wrapped);
    this.inCode = Map.of();
  }

  /**
   * Wraps an instance that is ready for use, and is ready itself.
   *
   * @param settings ours, and for {@code s4.unsynchronized=skip} the consumer's too
   * @throws org.apache.kafka.common.config.ConfigException if a setting is wrong
   */
  public S4Deserializer(Deserializer<T> wrapped, Map<String, ?> settings) {
    this.given = Objects.requireNonNull(wrapped);
    this.inCode = new HashMap<>(settings);
    Settings ours = Settings.parse(settings);
    setUp(wrapped, ours, new Host(ours, settings));
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseKey(isKey, S4Deserializer.class, S4KeyDeserializer.class);
    Map<String, ?> all = ClientSettings.merge(configs, inCode);
    Settings settings = Settings.parse(all);
    Host host = new Host(settings, all);
    Deserializer<T> wrapped =
        given != null ? given : Wrapping.deserializer(settings, Definitions.DESERIALIZER);
    wrapped.configure(SettingNames.others(configs), false);
    setUp(wrapped, settings, host);
  }

  private synchronized void setUp(Deserializer<T> wrapped, Settings settings, Host host) {
    Setup<T> before = setup;
    // Spring configures a shared instance again for each new consumer, while the others read on.
    if (before != null && before.settings.sameAs(settings)) {
      setup = new Setup<>(wrapped, before.opener, before.host, settings);
      return;
    }
    setup = new Setup<>(wrapped, new Opener(settings), host, settings);
    if (before != null) {
      before.opener.close();
    }
  }

  @Override
  public @Nullable T deserialize(@Nullable String topic, byte @Nullable [] data) {
    return deserialize(topic, null, data);
  }

  @Override
  public @Nullable T deserialize(
      @Nullable String topic, @Nullable Headers headers, byte @Nullable [] data) {
    return data == null ? null : read(topic, headers, data, 0, data.length);
  }

  @Override
  @SuppressWarnings("ByteBufferBackingArray") // The offset and the position are both applied.
  public @Nullable T deserialize(
      @Nullable String topic, @Nullable Headers headers, @Nullable ByteBuffer data) {
    if (data == null || !data.hasArray()) {
      return deserialize(topic, headers, Wrapping.bytes(data));
    }
    return read(
        topic, headers, data.array(), data.arrayOffset() + data.position(), data.remaining());
  }

  private @Nullable T read(
      @Nullable String topic, @Nullable Headers headers, byte[] bytes, int at, int length) {
    Setup<T> now = ready();
    String name = Objects.requireNonNullElse(topic, "");
    Opener opener = now.opener;
    byte[] value;
    try {
      value = opener.open(name, bytes, at, length, now.host.key(headers), null);
    } catch (S4UnsynchronizedException e) {
      if (!now.host.skip(headers)) {
        throw e;
      }
      opener.meters().recordsSkipped.increment();
      now.host.passed(headers, bytes, at, length, opener.meters());
      return null; // The interceptor takes this record out before anyone sees it.
    }
    T result;
    try {
      result =
          headers == null
              ? now.wrapped.deserialize(topic, value)
              : now.wrapped.deserialize(topic, headers, value);
    } catch (Exception e) {
      throw opener
          .meters()
          .failed(
              Failures.wrapped(Wrapping.name(now.wrapped), name, e, now.settings.showsErrors()));
    }
    now.host.passed(headers, bytes, at, length, opener.meters());
    return result;
  }

  private Setup<T> ready() {
    Setup<T> now = setup;
    if (now == null) {
      throw Failures.notConfigured(S4Deserializer.class);
    }
    return now;
  }

  Opener opener() {
    return ready().opener;
  }

  /** Called by a consumer before its first record, and passed on to the wrapped deserializer. */
  @Override
  public void onUpdate(ClusterResource cluster) {
    Peers peers = Peers.take(cluster);
    Setup<T> now = setup;
    if (now != null) {
      now.host.meet(peers);
    }
    Wrapping.announce(cluster, now == null ? given : now.wrapped);
  }

  @Override
  public void close() {
    Setup<T> now = setup;
    if (now != null) {
      now.opener.close();
      now.wrapped.close();
    } else if (given != null) {
      given.close();
    }
  }
}
