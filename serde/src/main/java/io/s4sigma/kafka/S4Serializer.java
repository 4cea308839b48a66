package io.s4sigma.kafka;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.beside.Outgoing;
import io.s4sigma.core.misuse.SerializerUse;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.records.RollingSession;
import io.s4sigma.core.records.SchemaPrefixGuard;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.wrapping.JoinDigest;
import io.s4sigma.core.wrapping.LifeCycle;
import io.s4sigma.core.wrapping.LifeCycle.Plan;
import io.s4sigma.core.wrapping.SharedResources;
import io.s4sigma.core.wrapping.UnreadDeadLetters;
import io.s4sigma.core.wrapping.WrappedCalls;
import io.s4sigma.core.wrapping.Wrapping;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.internal.producer.SendNote;
import io.s4sigma.kafka.internal.producer.StreamGuard;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts what another serializer writes, and the headers in {@code s4.headers}, except on the
 * topics in {@code s4.plain.topics}. Null stays null. Any number of threads may share one, and so
 * may producers with the same {@code s4.} settings. With {@link S4ProducerInterceptor}, each
 * partition is an ordered session of its own.
 *
 * @param <T> the type of the values
 */
public final class S4Serializer<T> implements Serializer<T>, ClusterResourceListener {
  private record Resources(
      Sealer sealer,
      WrappedCalls calls,
      Outgoing beside,
      boolean streams,
      boolean needsKey,
      boolean clearsPrefix,
      Settings settings)
      implements SharedResources.Resources {
    static Resources of(Settings settings, boolean forStreams) {
      Sealer sealer = forStreams ? Sealer.beforeRouting(settings) : new Sealer(settings);
      return new Resources(
          sealer,
          new WrappedCalls(settings, sealer::meters),
          new Outgoing(sealer, settings, forStreams),
          settings.syncInterval() != 1,
          settings.bindsKey() || !settings.headers().isEmpty() || settings.person().namesOne(),
          settings.clearSchemaPrefix(),
          settings);
    }

    @Override
    public void restart() {
      sealer.restart();
    }

    @Override
    public void close() {
      sealer.close();
    }
  }

  final LifeCycle<Serializer<T>, Resources> lifeCycle;
  private final SerializerUse use = new SerializerUse();

  /** Wraps the serializer that {@code s4.serializer} names, once it is configured. */
  public S4Serializer() {
    this(null, null, null, false);
  }

  /** Wraps an instance. Call {@link #configure}, which configures that too; Kafka will not. */
  public S4Serializer(Serializer<T> wrapped) {
    this(Objects.requireNonNull(wrapped), null, null, false);
  }

  /**
   * Wraps an instance that is ready for use, and is ready itself.
   *
   * @param settings ours, and for stream mode the producer's too
   * @throws ConfigException if a setting is wrong
   */
  public S4Serializer(Serializer<T> wrapped, Map<String, ?> settings) {
    this(Objects.requireNonNull(wrapped), null, Objects.requireNonNull(settings), false);
  }

  /** A serde's half, around that of another serde or else what a setting names. */
  static <T> S4Serializer<T> ofSerde(@Nullable Serde<T> serde, @Nullable Map<String, ?> settings) {
    return new S4Serializer<>(null, serde, settings, true);
  }

  private S4Serializer(
      @Nullable Serializer<T> given,
      @Nullable Serde<T> serde,
      @Nullable Map<String, ?> settings,
      boolean forStreams) {
    lifeCycle =
        LifeCycle.ofSerializer(
            S4Serializer.class, given, serde, settings, producer -> plan(producer, forStreams));
  }

  /**
   * Sets it up for one more client.
   *
   * @throws ConfigException if a setting is wrong, or another client uses it with other settings
   */
  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    Wrapping.refuseKey(isKey, S4Serializer.class, S4KeySerializer.class);
    lifeCycle.configure(configs);
  }

  private static Plan<Resources> plan(Map<String, ?> producer, boolean forStreams) {
    Settings settings = Settings.parse(producer);
    String refusal = settings.syncInterval() == 1 ? null : StreamGuard.refusal(producer);
    if (refusal != null) {
      throw new ConfigException(refusal);
    }
    Wrapping.requireKeySerde(settings, producer, "key.serializer", S4KeySerializer.class.getName());
    Wrapping.requirePerson(settings, producer, false, forStreams);
    if (settings.clearSchemaPrefix()) {
      SchemaPrefixGuard.checkSettings(producer);
    }
    return new Plan<>(
        settings, Definitions.NOT_FOR_WRITERS, () -> Resources.of(settings, forStreams));
  }

  @Override
  public byte @Nullable [] serialize(@Nullable String topic, @Nullable T data) {
    return serialize(topic, null, data);
  }

  @Override
  public byte @Nullable [] serialize(
      @Nullable String topic, @Nullable Headers headers, @Nullable T data) {
    use.check(topic, data);
    Resources now = lifeCycle.resources();
    SendNote note = SendNote.take(headers);
    RecordKey key = now.needsKey ? RecordKey.take(headers) : null;
    String name = Objects.requireNonNullElse(topic, "");
    String conflict = note == null ? null : note.conflictWith(now.settings);
    if (conflict != null) {
      throw misconfigured(now, name, conflict);
    }
    now.beside.requireHiddenKey(name, headers, lifeCycle.isInClient());
    PersonalKey person = null;
    byte[] record;
    if (data == null) {
      record = null;
    } else if (now.settings.isPlain(name) && !isForJoin(name)) {
      record =
          now.calls.serialize(lifeCycle.wrapped(), topic, headers, data, lifeCycle.isInClient());
    } else {
      if (UnreadDeadLetters.isOne(headers, data)) {
        throw misconfigured(now, name, UnreadDeadLetters.REFUSAL);
      }
      int headersBefore = now.sealer.countHeaders(headers);
      byte[] value = plain(now, topic, headers, data);
      if (value != null) {
        now.sealer.checkHeaders(name, headers, headersBefore);
        if (!isForJoin(name) && now.beside.needsPerson(name, key)) {
          person = now.sealer.people().ofValue(name, headers, key);
        }
      }
      record = value == null ? null : seal(now, name, value, key, person, note);
    }
    now.beside.sealHeaders(name, headers, key, person, record != null, lifeCycle.isInClient());
    if (note != null) {
      note.serialized(record == null ? 0 : record.length);
    }
    return record;
  }

  private byte @Nullable [] plain(
      Resources now, @Nullable String topic, @Nullable Headers headers, T data) {
    Serializer<T> serializer = lifeCycle.wrapped();
    String name = Objects.requireNonNullElse(topic, "");
    String unframed = now.clearsPrefix ? SchemaPrefixGuard.refusal(serializer, data) : null;
    if (unframed != null) {
      throw misconfigured(now, name, unframed);
    }
    return now.calls.serialize(serializer, topic, headers, data, lifeCycle.isInClient());
  }

  /** A producer stores what it is given, whatever the topic is called. */
  private boolean isForJoin(String topic) {
    return !lifeCycle.isInClient() && JoinDigest.isWantedFor(topic);
  }

  private static S4SerializationException misconfigured(
      Resources now, String topic, String message) {
    return now.sealer.meters().failed(Failures.of(Reason.MISCONFIGURED, topic, message));
  }

  private byte[] seal(
      Resources now,
      String topic,
      byte[] value,
      @Nullable RecordKey key,
      @Nullable PersonalKey person,
      @Nullable SendNote note) {
    Sealer sealer = now.sealer;
    if (note == null || note.partition() == Sealer.NO_PARTITION) {
      return isForJoin(topic)
          ? JoinDigest.of(sealer, now.settings, topic, value)
          : sealer.seal(sealer.unordered(topic, Sealer.NO_PARTITION), value, key, person);
    }
    RollingSession session = note.session(sealer, topic);
    if (!now.streams) {
      return sealer.seal(session, value, key, person);
    }
    note.guard().before(session, topic);
    byte[] record = sealer.seal(session, value, key, person);
    note.guard().after(session, note, record.length);
    return record;
  }

  /** Called by a producer before its first record, and passed on to the wrapped serializer. */
  @Override
  public void onUpdate(ClusterResource cluster) {
    lifeCycle.onUpdate(cluster);
  }

  @Override
  public void close() {
    lifeCycle.close();
  }
}
