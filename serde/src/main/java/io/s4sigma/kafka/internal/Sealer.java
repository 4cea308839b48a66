package io.s4sigma.kafka.internal;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.internal.keys.KeyEntry;
import io.s4sigma.kafka.internal.keys.KeySource;
import io.s4sigma.kafka.internal.keys.Keyring;
import io.s4sigma.kafka.internal.keys.Lease;
import io.s4sigma.kafka.internal.keys.SharedKeys;
import io.s4sigma.kafka.internal.settings.Settings;
import java.util.List;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Seals values as the settings say. Threads seal in lanes of their own, and hold no lock meanwhile.
 * Every failure is an {@link S4SerializationException}, and is counted.
 */
public final class Sealer implements AutoCloseable {
  /** For a record whose partition is not known. */
  public static final int NO_PARTITION = -1;

  private final Lease lease;
  private final int syncInterval;
  private final boolean bindsTopic;
  private final boolean bindsKey;
  private final boolean clearPrefix;
  private final Meters.Sessions sessions = new Meters.Sessions();
  private final Lanes unordered = new Lanes(false);

  /** Opens the key source, or throws a ConfigException. */
  public Sealer(Settings settings) {
    syncInterval = settings.syncInterval();
    bindsTopic = settings.bindsTopic();
    bindsKey = settings.bindsKey();
    clearPrefix = settings.clearSchemaPrefix();
    sessions.add(unordered);
    lease = new Lease(settings, meters -> meters.writerSessions.add(sessions));
  }

  /** This thread's lane for records that may be dropped or reordered. They all carry windows. */
  public Lane unordered(String topic, int partition) {
    return unordered.take(topic, partition);
  }

  /** Lanes for what one producer appends to its partitions. The caller clears them. */
  public Lanes newOrderedLanes() {
    Lanes lanes = new Lanes(true);
    sessions.add(lanes);
    return lanes;
  }

  /** Call before a wrapped serializer runs, and give the result to {@link #checkHeaders}. */
  public int countHeaders(@Nullable Headers headers) {
    return clearPrefix && headers != null ? headers.toArray().length : 0;
  }

  /** Refuses a record whose headers show that its value has no schema prefix to leave clear. */
  public void checkHeaders(String topic, @Nullable Headers headers, int countBefore) {
    if (clearPrefix && headers != null) {
      SchemaPrefixGuard.check(topic, headers.toArray(), countBefore, meters());
    }
  }

  /**
   * Seals a whole value.
   *
   * @param key the record's key, or null if the caller cannot know it
   */
  public byte[] seal(Lane lane, byte[] value, @Nullable RecordKey key) {
    return seal(lane, value, key, null);
  }

  /** Seals the encoding of one field, bound to its path. */
  public byte[] sealField(Lane lane, byte[] value, String path) {
    return seal(lane, value, null, path);
  }

  private byte[] seal(Lane lane, byte[] value, @Nullable RecordKey key, @Nullable String field) {
    SharedKeys shared = lease.get();
    Meters meters = shared.meters;
    try {
      SessionWriter writer = writer(lane, shared.keys);
      Context context = context(lane, key, field);
      byte[] record =
          clearPrefix && field == null
              ? sealAfterPrefix(writer, value, context, lane.topic)
              : writer.seal(value, context);
      meters.recordsSealed.increment();
      meters.bytesSealed.add(value.length);
      if (!lane.ordered) {
        meters.recordsUnordered.increment();
      }
      return record;
    } catch (S4Exception e) {
      throw meters.failed(Failures.of(e, lane.topic));
    } catch (S4SerializationException e) {
      throw meters.failed(e);
    }
  }

  @SuppressWarnings("ReferenceEquality") // A reload that changes nothing keeps the instance.
  private SessionWriter writer(Lane lane, KeySource keys) {
    Keyring keyring = keys.current();
    SessionWriter writer = lane.writer;
    if (writer != null && keyring == lane.keyring) {
      return writer;
    }
    if (bindsTopic && lane.topic.isEmpty()) {
      throw Failures.of(
          Reason.MISCONFIGURED,
          "",
          "s4.bind has topic, but none was given. Pass the topic's name.");
    }
    if (keyring.writers(lane.topic).isEmpty()) {
      keyring = keys.refreshed();
    }
    S4Key key = writingKey(keyring, lane.topic);
    if (writer == null || key.id() != lane.keyId) {
      writer =
          lane.ordered ? SessionWriter.ordered(key, syncInterval) : SessionWriter.unordered(key);
      lane.context = bindsTopic ? Context.NONE.bindTopic(lane.topic) : Context.NONE;
      lane.writer = writer;
      lane.keyId = key.id();
    }
    lane.keyring = keyring;
    return writer;
  }

  /** The one key that writes a topic. Throws if there is none, or more than one. */
  public static S4Key writingKey(Keyring keyring, String topic) {
    List<KeyEntry> writers = keyring.writers(topic);
    if (writers.size() == 1) {
      return writers.get(0).key();
    }
    throw Failures.of(
        Reason.NO_WRITING_KEY,
        topic,
        writers.isEmpty()
            ? "No key in the keyring writes this topic. Activate one whose patterns cover it."
            : "The keys "
                + writers.stream().map(KeyEntry::key).toList()
                + " all write this topic. Narrow their patterns, or let all but one only read.");
  }

  private Context context(Lane lane, @Nullable RecordKey key, @Nullable String field) {
    Context context = field == null ? lane.context : lane.context.bindField(field);
    if (!bindsKey) {
      return context;
    }
    if (key == null) {
      throw Failures.of(
          Reason.MISCONFIGURED,
          lane.topic,
          "s4.bind has key, but the record's key was not seen. Use S4KeySerializer as the key"
              + " serializer, and name your own in s4.record.key.serializer.");
    }
    return context.bindRecordKey(key.bytes);
  }

  private static byte[] sealAfterPrefix(
      SessionWriter writer, byte[] value, Context context, String topic) {
    try {
      return writer.sealAfterSchemaPrefix(value, context);
    } catch (IllegalArgumentException e) {
      throw Failures.of(
          Reason.MISCONFIGURED,
          topic,
          e.getMessage()
              + " s4.schema.prefix=clear needs a serializer that writes Confluent's"
              + " framing. Use one, or remove the setting.");
    }
  }

  /** For a new client of this sealer. */
  public void restart() {
    lease.restart();
  }

  public Meters meters() {
    return lease.get().meters;
  }

  public KeySource keys() {
    return lease.get().keys;
  }

  @Override
  public void close() {
    unordered.clear();
    lease.close();
  }
}
