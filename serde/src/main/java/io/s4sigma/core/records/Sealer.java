package io.s4sigma.core.records;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.InnerLayout;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cipher.support.ZstdUnusableException;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keys.KeySource;
import io.s4sigma.core.keys.KeysLease;
import io.s4sigma.core.keys.SharedKeys;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.people.StoreLease;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Seals values as the settings say. Threads seal in sessions of their own, and hold no lock
 * meanwhile. Every failure is an {@link S4SerializationException}, and is counted.
 */
public final class Sealer implements AutoCloseable {
  /** For a record whose partition is not known. */
  public static final int NO_PARTITION = -1;

  private static final Logger log = LoggerFactory.getLogger(Sealer.class);

  private final Settings settings;
  private final KeysLease lease;
  private final RecordKeys recordKeys;
  private final People people;
  private final int syncInterval;
  private final boolean needsTopic;
  private final boolean bindsTopic;
  private final boolean bindsKey;
  private final boolean clearPrefix;
  private final AtomicBoolean warned = new AtomicBoolean();
  private final Meters.Sessions counted = new Meters.Sessions();
  private final PartitionSessions unordered = new PartitionSessions(false);

  /** Opens the key source, or throws a ConfigException. It binds the topic unless told not to. */
  public Sealer(Settings settings) {
    this(settings, !settings.bindsNothing());
  }

  /**
   * For what may yet be routed to another topic: fields, and values in Streams or a transform. It
   * binds the topic only if told to.
   */
  public static Sealer beforeRouting(Settings settings) {
    return new Sealer(settings, settings.bindsTopic());
  }

  private Sealer(Settings settings, boolean bindsTopic) {
    this.settings = settings;
    this.bindsTopic = bindsTopic;
    syncInterval = settings.syncInterval();
    needsTopic = settings.bindsTopic();
    bindsKey = settings.bindsKey();
    clearPrefix = settings.clearSchemaPrefix();
    counted.add(unordered);
    lease = new KeysLease(settings, meters -> meters.writerSessions.add(counted));
    StoreLease store = settings.person().namesOne() ? lease.withStore(settings, true) : null;
    people = new People(settings, store, lease);
    recordKeys = new RecordKeys(settings, lease);
  }

  /** This thread's session for records that may be dropped or reordered. They all carry windows. */
  public RollingSession unordered(String topic, int partition) {
    return unordered.take(topic, partition);
  }

  /** Sessions for what one producer appends to its partitions. The caller clears them. */
  public PartitionSessions newOrderedSessions() {
    PartitionSessions sessions = new PartitionSessions(true);
    counted.add(sessions);
    return sessions;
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
   * @param person from {@link #people}, or null for a value that no erasure is to reach
   */
  public byte[] seal(
      RollingSession session, byte[] value, @Nullable RecordKey key, @Nullable PersonalKey person) {
    return seal(session, value, key, null, person);
  }

  /** Seals the encoding of one field, bound to its path. */
  public byte[] sealField(
      RollingSession session,
      byte[] value,
      @Nullable RecordKey key,
      String path,
      @Nullable PersonalKey person) {
    return seal(session, value, key, path, person);
  }

  /** Seals a header's value, bound to its name and as a value would be. */
  public byte[] sealHeader(
      String topic,
      String name,
      byte[] value,
      @Nullable RecordKey key,
      @Nullable PersonalKey person) {
    SharedKeys shared = lease.get();
    try {
      RollingSession session = unordered(topic, NO_PARTITION);
      SessionWriter writer = writer(session, shared.keys);
      return writer.sealFor(
          person, value, false, HeaderName.bind(context(session, key, null), name));
    } catch (S4Exception e) {
      throw shared.meters.failed(Failures.ofHeader(e, topic, name));
    } catch (S4SerializationException e) {
      throw shared.meters.failed(e);
    }
  }

  private byte[] seal(
      RollingSession session,
      byte[] value,
      @Nullable RecordKey key,
      @Nullable String field,
      @Nullable PersonalKey person) {
    SharedKeys shared = lease.get();
    Meters meters = shared.meters;
    try {
      SessionWriter writer = writer(session, shared.keys);
      Context context = context(session, key, field);
      boolean prefixed = clearPrefix && field == null;
      if (prefixed && !Layout.isFramed(value)) {
        throw Failures.of(
            Reason.MISCONFIGURED,
            session.topic,
            "The value does not start with a zero byte and a four-byte schema id."
                + " s4.schema.prefix=clear needs a serializer that writes Confluent's"
                + " framing. Use one, or remove the setting.");
      }
      byte[] record = writer.sealFor(person, value, prefixed, context);
      meters.recordsSealed.increment();
      meters.bytesSealed.add(value.length);
      if (session.compresses && field == null) {
        meters.bytesSaved.add(saved(value, Header.parse(record), person != null));
      }
      if (!session.ordered) {
        meters.recordsUnordered.increment();
      }
      return record;
    } catch (S4Exception e) {
      throw meters.failed(Failures.of(e, session.topic));
    } catch (ZstdUnusableException e) {
      throw meters.failed(Failures.of(e, session.topic));
    } catch (S4SerializationException e) {
      throw meters.failed(e);
    }
  }

  /** How much larger the record would be without compression. */
  private static int saved(byte[] value, Header record, boolean personal) {
    int minBlocks = Layout.minBlocks(record.streams());
    int inner = personal ? InnerLayout.overhead(true, false) : record.format().innerBytes(false);
    int length = value.length - record.prefixBytes() + inner;
    return Layout.bodyBytes(length, minBlocks) - record.bodyBytes();
  }

  @SuppressWarnings("ReferenceEquality") // A reload that changes nothing keeps both instances.
  private SessionWriter writer(RollingSession session, KeySource keys) {
    Keyring keyring = keys.current();
    Set<Long> removed = keys.removedKeys();
    SessionWriter writer = session.writer;
    if (writer != null && keyring == session.keyring && removed == session.removedKeys) {
      return writer;
    }
    if (needsTopic && session.topic.isEmpty()) {
      throw Failures.of(
          Reason.MISCONFIGURED,
          "",
          "s4.bind has topic, but none was given. Pass the topic's name.");
    }
    List<KeyEntry> writers = keyring.writers(session.topic);
    if (writers.size() != 1 || removed.contains(writers.get(0).key().id())) {
      keyring = keys.refreshed();
      removed = keys.removedKeys();
    }
    KeyEntry entry = writingKey(keyring, session.topic);
    S4Key key = entry.key();
    if (removed.contains(key.id())) {
      throw Failures.removedKey(key, session.topic);
    }
    if (writer == null || key.id() != session.keyId) {
      writer =
          session.ordered ? SessionWriter.ordered(key, syncInterval) : SessionWriter.unordered(key);
      session.context =
          bindsTopic && !session.topic.isEmpty()
              ? Context.NONE.bindTopic(session.topic)
              : Context.NONE;
      session.compresses = compresses(entry);
      writer = session.compresses ? writer.compressing() : writer;
      session.writer = writer;
      session.keyId = key.id();
    }
    session.keyring = keyring;
    session.removedKeys = removed;
    return writer;
  }

  /**
   * A key that cannot compress is no error here, so that a rotation back to one stops no producer.
   */
  private boolean compresses(KeyEntry key) {
    boolean asked = settings.compresses(key.dictionary() != null);
    if (asked && !key.format().compresses() && !warned.getAndSet(true)) {
      log.warn(
          "s4.compression is zstd, but key {} is for format {}, so its records are not compressed."
              + " Rotate to a key from 's4 keys add --format {}'.",
          key.key(),
          key.format().version(),
          Format.NEWEST.version());
    }
    return asked && key.format().compresses();
  }

  /** The one key that writes a topic. Throws if there is none, or more than one. */
  public static KeyEntry writingKey(Keyring keyring, String topic) {
    List<KeyEntry> writers = keyring.writers(topic);
    if (writers.size() == 1) {
      return writers.get(0);
    }
    throw Failures.of(
        Reason.NO_WRITING_KEY,
        topic,
        writers.isEmpty()
            ? "No key in the keyring writes this topic. Activate one whose patterns cover it. If the"
                + " topic is meant to hold plaintext, name it in s4.plain.topics."
            : "The keys "
                + writers.stream().map(KeyEntry::key).toList()
                + " all write this topic. Narrow their patterns, or let all but one only read.");
  }

  private Context context(RollingSession session, @Nullable RecordKey key, @Nullable String field) {
    Context context = field == null ? session.context : session.context.bindField(field);
    if (!bindsKey) {
      return context;
    }
    if (key == null) {
      throw Failures.of(
          Reason.MISCONFIGURED,
          session.topic,
          "s4.bind has key, but the record's key was not seen. Use S4KeySerializer as the key"
              + " serializer, and name your own in s4.record.key.serializer.");
    }
    return context.bindRecordKey(key.bytes);
  }

  /** For a new client of this sealer. */
  public void restart() {
    lease.restart();
  }

  public RecordKeys recordKeys() {
    return recordKeys;
  }

  public People people() {
    return people;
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
