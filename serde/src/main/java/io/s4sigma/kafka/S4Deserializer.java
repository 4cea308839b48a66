package io.s4sigma.kafka;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.beside.Incoming;
import io.s4sigma.core.beside.InstalledPlugins;
import io.s4sigma.core.misuse.StreamsThreads;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.wrapping.LifeCycle;
import io.s4sigma.core.wrapping.LifeCycle.Plan;
import io.s4sigma.core.wrapping.ShareConsumers;
import io.s4sigma.core.wrapping.SharedResources;
import io.s4sigma.core.wrapping.WrappedCalls;
import io.s4sigma.core.wrapping.Wrapping;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.internal.consumer.ConsumerTraits;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.jspecify.annotations.Nullable;

/**
 * Verifies and decrypts a value, and hands it to another deserializer. Null stays null, and every
 * failure is an {@link S4SerializationException}. Threads may share one, and so may consumers with
 * the same {@code s4.} settings.
 *
 * @param <T> the type of the values
 */
public final class S4Deserializer<T> implements Deserializer<T>, ClusterResourceListener {
  private record Resources(
      Opener opener, ConsumerTraits consumer, WrappedCalls calls, Incoming beside)
      implements SharedResources.Resources {
    static Resources of(Settings settings, ConsumerTraits consumer, boolean forStreams) {
      Opener opener = new Opener(settings);
      return new Resources(
          opener,
          consumer,
          new WrappedCalls(settings, opener::meters),
          new Incoming(opener, settings, forStreams));
    }

    @Override
    public void restart() {
      opener.restart();
    }

    @Override
    public void close() {
      opener.close();
    }
  }

  final LifeCycle<Deserializer<T>, Resources> lifeCycle;

  /** Wraps the deserializer that {@code s4.deserializer} names, once it is configured. */
  public S4Deserializer() {
    this(null, null, null, false);
  }

  /** Wraps an instance. Call {@link #configure}, which configures that too; Kafka will not. */
  public S4Deserializer(Deserializer<T> wrapped) {
    this(Objects.requireNonNull(wrapped), null, null, false);
  }

  /**
   * Wraps an instance that is ready for use, and is ready itself.
   *
   * @param settings ours, and for {@code s4.unsynchronized=skip} the consumer's too
   * @throws org.apache.kafka.common.config.ConfigException if a setting is wrong
   */
  public S4Deserializer(Deserializer<T> wrapped, Map<String, ?> settings) {
    this(Objects.requireNonNull(wrapped), null, Objects.requireNonNull(settings), false);
  }

  /** Wraps an instance, or a serde's half, or with neither what a setting names. */
  S4Deserializer(
      @Nullable Deserializer<T> given,
      @Nullable Serde<T> serde,
      @Nullable Map<String, ?> settings,
      boolean forStreams) {
    lifeCycle =
        LifeCycle.ofDeserializer(
            S4Deserializer.class, given, serde, settings, consumer -> plan(consumer, forStreams));
  }

  /**
   * Sets it up for one more client. For a share consumer, this waits while the key provider is
   * down.
   *
   * @throws org.apache.kafka.common.config.ConfigException if a setting is wrong, or another client
   *     uses it with other settings
   */
  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseKey(isKey, S4Deserializer.class, S4KeyDeserializer.class);
    lifeCycle.configure(configs);
    lifeCycle.resources().consumer.skipping.join(configs);
    ShareConsumers.whileBeingMade(
        () -> opener().keys().awaitKeys(lifeCycle.resources().consumer.sharePatience()),
        this::close);
  }

  private static Plan<Resources> plan(Map<String, ?> consumer, boolean forStreams) {
    Settings settings = Settings.parse(consumer);
    ConsumerTraits traits = new ConsumerTraits(settings, consumer);
    return new Plan<>(
        settings,
        Definitions.NOT_FOR_READERS,
        () -> Resources.of(settings, traits, forStreams),
        shared -> {
          shared.consumer.join(traits);
          shared.beside.join(consumer);
        });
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
    StreamsThreads.check();
    Resources now = lifeCycle.resources();
    RecordKey key = now.consumer.key(headers);
    return now.beside.<@Nullable T>read(
        Objects.requireNonNullElse(topic, ""),
        headers,
        key,
        () -> read(now, topic, headers, key, bytes, at, length));
  }

  private @Nullable T read(
      Resources now,
      @Nullable String topic,
      @Nullable Headers headers,
      @Nullable RecordKey key,
      byte[] bytes,
      int at,
      int length) {
    String name = Objects.requireNonNullElse(topic, "");
    Opener opener = now.opener;
    String conflict = now.consumer.conflict();
    if (conflict != null) {
      throw opener.meters().failed(Failures.of(Reason.MISCONFIGURED, name, conflict));
    }
    Header header = opener.header(name, bytes, at, length);
    byte[] value;
    try {
      value =
          header == null ? opener.accept(bytes, at, length) : open(now, name, bytes, header, key);
    } catch (S4SerializationException e) {
      if (!now.consumer.skip(headers, e.reason())) {
        throw e;
      }
      if (e.reason() == Reason.NOT_SYNCHRONIZED) {
        opener.meters().recordsSkipped.increment();
      }
      if (!opener.holdsRecordsSetAside(name)) {
        now.consumer.passed(headers, header, opener.meters());
      }
      return null; // The interceptor takes this record out before anyone sees it.
    }
    T result = now.calls.deserialize(lifeCycle.wrapped(), topic, headers, value);
    if (!opener.holdsRecordsSetAside(name)) {
      now.consumer.passed(headers, header, opener.meters());
    }
    return result;
  }

  private static byte[] open(
      Resources now, String topic, byte[] bytes, Header header, @Nullable RecordKey key) {
    return ShareConsumers.patiently(
        () -> now.opener.open(topic, bytes, header, key, null),
        now.opener.keys(),
        now.consumer.sharePatience());
  }

  Opener opener() {
    return lifeCycle.resources().opener;
  }

  /** Called by a consumer before its first record, and passed on to the wrapped deserializer. */
  @Override
  public void onUpdate(ClusterResource cluster) {
    InstalledPlugins installed = InstalledPlugins.take(cluster);
    Resources now = lifeCycle.resourcesIfAny();
    if (now != null) {
      now.consumer.meet(installed);
      now.beside.meet(installed);
    }
    lifeCycle.onUpdate(cluster);
  }

  @Override
  public void close() {
    lifeCycle.close();
  }
}
