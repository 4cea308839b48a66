package io.s4sigma.kafka;

import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.internal.Failures;
import io.s4sigma.kafka.internal.JoinDigest;
import io.s4sigma.kafka.internal.Lane;
import io.s4sigma.kafka.internal.RecordKey;
import io.s4sigma.kafka.internal.Sealer;
import io.s4sigma.kafka.internal.producer.Route;
import io.s4sigma.kafka.internal.producer.StreamGuard;
import io.s4sigma.kafka.internal.settings.ClientSettings;
import io.s4sigma.kafka.internal.settings.Definitions;
import io.s4sigma.kafka.internal.settings.SettingNames;
import io.s4sigma.kafka.internal.settings.Settings;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts what another serializer writes. Null stays null. Any number of threads may share one.
 * With {@link S4ProducerInterceptor}, each partition is an ordered session of its own.
 *
 * @param <T> the type of the values
 */
public final class S4Serializer<T> implements Serializer<T>, ClusterResourceListener {
  private record Setup<T>(
      Serializer<T> wrapped, Sealer sealer, boolean streams, boolean bindsKey, Settings settings) {}

  private final @Nullable Serializer<T> given;
  private final Map<String, ?> inCode;
  private volatile @Nullable Setup<T> setup;
  private volatile boolean inProducer;

  /** Wraps the serializer that {@code s4.serializer} names, once it is configured. */
  public S4Serializer() {
    this.given = null;
    this.inCode = Map.of();
  }

  /** Wraps an instance. Call {@link #configure}, which configures that too; Kafka will not. */
  public S4Serializer(Serializer<T> wrapped) {
    this.given = Objects.requireNonNull(wrapped);
    this.inCode = Map.of();
  }

  /**
   * Wraps an instance that is ready for use, and is ready itself.
   *
   * @param settings ours, and for stream mode the producer's too
   * @throws ConfigException if a setting is wrong
   */
  public S4Serializer(Serializer<T> wrapped, Map<String, ?> settings) {
    this.given = Objects.requireNonNull(wrapped);
    this.inCode = new HashMap<>(settings);
    setUp(wrapped, check(settings));
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseKey(isKey, S4Serializer.class, S4KeySerializer.class);
    Map<String, ?> all = ClientSettings.merge(configs, inCode);
    Settings settings = check(all);
    Serializer<T> wrapped =
        given != null ? given : Wrapping.serializer(settings, Definitions.SERIALIZER);
    wrapped.configure(SettingNames.others(configs), false);
    setUp(wrapped, settings);
  }

  private static Settings check(Map<String, ?> producer) {
    Settings settings = Settings.parse(producer);
    String refusal = settings.syncInterval() == 1 ? null : StreamGuard.refusal(producer);
    if (refusal != null) {
      throw new ConfigException(refusal);
    }
    String keys = ClientSettings.text(producer, "key.serializer");
    if (settings.bindsKey() && !keys.isEmpty() && !keys.equals(S4KeySerializer.class.getName())) {
      throw new ConfigException(
          "s4.bind=key needs the bytes of each record's key. Set key.serializer to "
              + S4KeySerializer.class.getName()
              + ", and name your own in s4.record.key.serializer.");
    }
    return settings;
  }

  private synchronized void setUp(Serializer<T> wrapped, Settings settings) {
    Setup<T> before = setup;
    setup =
        new Setup<>(
            wrapped,
            new Sealer(settings),
            settings.syncInterval() != 1,
            settings.bindsKey(),
            settings);
    if (before != null) {
      before.sealer.close();
    }
  }

  @Override
  public byte @Nullable [] serialize(@Nullable String topic, @Nullable T data) {
    return serialize(topic, null, data);
  }

  @Override
  public byte @Nullable [] serialize(
      @Nullable String topic, @Nullable Headers headers, @Nullable T data) {
    Setup<T> now = setup;
    if (now == null) {
      throw Failures.notConfigured(S4Serializer.class);
    }
    Route route = Route.take(headers);
    RecordKey key = now.bindsKey ? RecordKey.take(headers) : null;
    byte[] value = data == null ? null : plain(now, topic, headers, data);
    byte[] record =
        value == null ? null : seal(now, Objects.requireNonNullElse(topic, ""), value, key, route);
    if (route != null) {
      route.serialized(record == null ? 0 : record.length);
    }
    return record;
  }

  private static <T> byte @Nullable [] plain(
      Setup<T> now, @Nullable String topic, @Nullable Headers headers, T data) {
    try {
      return headers == null
          ? now.wrapped.serialize(topic, data)
          : now.wrapped.serialize(topic, headers, data);
    } catch (Exception e) {
      String name = Objects.requireNonNullElse(topic, "");
      throw now.sealer
          .meters()
          .failed(
              e instanceof ClassCastException && now.wrapped.getClass() == ByteArraySerializer.class
                  ? Failures.of(
                      Reason.MISCONFIGURED,
                      name,
                      "The value is a "
                          + data.getClass().getName()
                          + ", not a byte array. Name its serializer in s4.serializer.")
                  : Failures.wrapped(
                      Wrapping.name(now.wrapped), name, e, now.settings.showsErrors()));
    }
  }

  private byte[] seal(
      Setup<T> now, String topic, byte[] value, @Nullable RecordKey key, @Nullable Route route) {
    Sealer sealer = now.sealer;
    if (route == null || route.partition() == Sealer.NO_PARTITION) {
      // A producer stores what it is given, whatever the topic is called.
      return !inProducer && JoinDigest.isWantedFor(topic)
          ? JoinDigest.of(sealer, now.settings, topic, value)
          : sealer.seal(sealer.unordered(topic, Sealer.NO_PARTITION), value, key);
    }
    StreamGuard producer = route.producer();
    Lane lane = sealer.ordered(producer.id(), topic, route.partition());
    if (!now.streams) {
      return sealer.seal(lane, value, key);
    }
    producer.before(lane, topic);
    byte[] record = sealer.seal(lane, value, key);
    producer.after(lane, route, record.length);
    return record;
  }

  /** Called by a producer before its first record, and passed on to the wrapped serializer. */
  @Override
  public void onUpdate(ClusterResource cluster) {
    inProducer = true;
    Setup<T> now = setup;
    Wrapping.announce(cluster, now == null ? given : now.wrapped);
  }

  @Override
  public void close() {
    Setup<T> now = setup;
    if (now != null) {
      now.sealer.close();
      now.wrapped.close();
    } else if (given != null) {
      given.close();
    }
  }
}
