package io.s4sigma.core.records;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.people.PersonalKeys;
import io.s4sigma.cipher.support.ZstdUnusableException;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keys.KeySource;
import io.s4sigma.core.keys.KeysLease;
import io.s4sigma.core.keys.SharedKeys;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntSupplier;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * Opens records as the settings say. Thread-safe. Every failure is an {@link
 * S4SerializationException}, and is counted.
 */
public final class Opener implements AutoCloseable {
  private static final int MAX_VIEWS = 4096;

  private final Settings settings;
  private final KeysLease lease;
  private final boolean bindsTopic;
  private final boolean bindsKey;
  private final PersonalKeys store;
  private final RecordReader reader;
  private final TopicNames names;
  private final RecordKeys recordKeys;
  private final Map<String, TopicView> views = new ConcurrentHashMap<>();

  /** Opens the key source, or throws a ConfigException. */
  public Opener(Settings settings) {
    this(settings, true);
  }

  /**
   * Without {@code requiresBindings}, for a copier, {@code s4.bind} is about its output. It then
   * only says whether bound input needs its topic's exact name.
   */
  public Opener(Settings settings, boolean requiresBindings) {
    this.settings = settings;
    bindsTopic = requiresBindings && settings.bindsTopic();
    bindsKey = requiresBindings && settings.bindsKey();
    if (settings.acceptsPlaintext() && (bindsKey || bindsTopic)) {
      throw new ConfigException(
          "s4.plaintext=accept would defeat s4.bind, since a plain value is bound to nothing. Name"
              + " the topics that hold plaintext in s4.plain.topics instead.");
    }
    names = new TopicNames(settings);
    RecordReader keyed =
        RecordReader.shared(this::key, () -> meters().streamsForgotten.increment());
    // The meters hold this weakly, and the lease keeps it alive.
    IntSupplier remembered = keyed::sessions;
    lease = new KeysLease(settings, meters -> meters.readerSessions.add(remembered));
    store = settings.hasPersonStore() ? lease.withStore(settings, false) : PersonalKeys.NO_STORE;
    reader = keyed.withPeople(store);
    recordKeys = new RecordKeys(settings, lease);
  }

  private TopicView view(String topic) {
    TopicView view = views.get(topic);
    if (view == null) {
      view = new TopicView(names.of(topic), bindsTopic);
      if (views.size() >= MAX_VIEWS) {
        views.clear();
      }
      views.put(topic, view);
    }
    return view;
  }

  private @Nullable S4Key key(long id) {
    KeyEntry entry = lease.get().keys.current().find(id);
    return entry == null ? null : entry.key();
  }

  /**
   * Opens a whole value. Where plaintext is accepted, one without the magic comes back as it is.
   *
   * @param key the record's key, or null if the caller cannot know it
   */
  public byte[] open(String topic, byte[] record, @Nullable RecordKey key) {
    return open(topic, record, 0, record.length, key, null);
  }

  /** The same, and tells {@code owner} whose it is. */
  public byte[] open(String topic, byte[] record, @Nullable RecordKey key, Owner owner) {
    return open(topic, record, key, null, owner);
  }

  /** The same for a field, or with null for a whole value. */
  public byte[] open(
      String topic, byte[] record, @Nullable RecordKey key, @Nullable String field, Owner owner) {
    Header header = header(topic, record, 0, record.length);
    return header == null
        ? accept(record, 0, record.length)
        : open(reader.withPeople(owner.watching(store)), topic, record, header, key, field);
  }

  /** Opens a whole value or a field that is part of an array. */
  public byte[] open(
      String topic,
      byte[] bytes,
      int at,
      int length,
      @Nullable RecordKey key,
      @Nullable String field) {
    Header header = header(topic, bytes, at, length);
    return header == null ? accept(bytes, at, length) : open(topic, bytes, header, key, field);
  }

  /** A record's header, or null for a plain value that the settings let {@link #accept} pass. */
  public @Nullable Header header(String topic, byte[] bytes, int at, int length) {
    if (settings.acceptsPlaintext(topic) && !Header.hasMagic(bytes, at, length)) {
      return null;
    }
    try {
      return Header.parse(bytes, at, length);
    } catch (S4Exception e) {
      throw meters().failed(isForged(e, null) ? Failures.forged(e, topic) : Failures.of(e, topic));
    }
  }

  /** Passes on a value for which {@link #header} gave null. */
  public byte[] accept(byte[] bytes, int at, int length) {
    meters().plaintextAccepted.increment();
    return Arrays.copyOfRange(bytes, at, at + length);
  }

  /** Opens the record in {@code bytes} that has this header. */
  public byte[] open(
      String topic, byte[] bytes, Header header, @Nullable RecordKey key, @Nullable String field) {
    return open(reader, topic, bytes, header, key, field);
  }

  private byte[] open(
      RecordReader with,
      String topic,
      byte[] bytes,
      Header header,
      @Nullable RecordKey key,
      @Nullable String field) {
    SharedKeys shared = lease.get();
    Meters meters = shared.meters;
    try {
      TopicView view = view(topic);
      S4Key under = allowedKey(shared.keys, header, view);
      byte[] value =
          view.underAnyName(
              header,
              name -> with.openParsed(bytes, header, under, context(name, header, key, field)));
      meters.recordsOpened.increment();
      meters.bytesOpened.add(value.length);
      return value;
    } catch (S4Exception e) {
      if (e.outcome() == Outcome.ERASED) {
        (field == null ? meters.recordsErased : meters.fieldsErased).increment();
        throw Failures.of(e, topic);
      }
      if (isForged(e, HexFormat.of().toHexDigits(header.keyId()))) {
        throw meters.failed(Failures.forged(e, topic));
      }
      throw meters.failed(field == null ? Failures.of(e, topic) : Failures.ofField(e, topic));
    } catch (ZstdUnusableException e) {
      throw meters.failed(Failures.of(e, topic));
    } catch (S4SerializationException e) {
      throw meters.failed(e);
    }
  }

  /**
   * Opens a header's value, or returns null if its person was erased. Where plaintext is accepted,
   * one without the magic comes back.
   */
  public byte @Nullable [] openHeader(
      String topic, String name, byte[] stored, @Nullable RecordKey key) {
    return openHeader(reader, topic, name, stored, key);
  }

  /** The same, and tells {@code owner} whose it is. */
  public byte @Nullable [] openHeader(
      String topic, String name, byte[] stored, @Nullable RecordKey key, Owner owner) {
    return openHeader(reader.withPeople(owner.watching(store)), topic, name, stored, key);
  }

  private byte @Nullable [] openHeader(
      RecordReader with, String topic, String name, byte[] stored, @Nullable RecordKey key) {
    if (settings.acceptsPlaintext(topic) && !Header.hasMagic(stored, 0, stored.length)) {
      return stored;
    }
    SharedKeys shared = lease.get();
    Header parsed = null;
    try {
      Header header = Header.parse(stored);
      parsed = header;
      TopicView view = view(topic);
      S4Key under = allowedKey(shared.keys, header, view);
      return view.underAnyName(
          header,
          base ->
              with.openParsed(
                  stored, header, under, HeaderName.bind(context(base, header, key, null), name)));
    } catch (S4Exception e) {
      if (e.outcome() == Outcome.ERASED) {
        shared.meters.fieldsErased.increment();
        return null;
      }
      String keyId = parsed == null ? null : HexFormat.of().toHexDigits(parsed.keyId());
      throw shared.meters.failed(
          isForged(e, keyId) ? Failures.forged(e, topic) : Failures.ofHeader(e, topic, name));
    } catch (ZstdUnusableException e) {
      throw shared.meters.failed(Failures.of(e, topic));
    } catch (S4SerializationException e) {
      throw shared.meters.failed(e);
    }
  }

  /** A record that the store was asked about has an authentic outer layer. */
  private boolean isForged(S4Exception failure, @Nullable String keyId) {
    return !failure.isFromStore()
        && (failure.outcome() == Outcome.UNKNOWN_KEY
            || failure.outcome() == Outcome.UNSUPPORTED_VERSION)
        && settings.isForged(keyId);
  }

  /** Marks a failure for {@link Blame} if the topic is neither plain nor known to have a key. */
  public S4SerializationException blamed(S4SerializationException failure, String topic) {
    KeySource keys = keys();
    if (!Blame.mustWait(failure)
        && !topic.isEmpty()
        && !settings.acceptsPlaintext(topic)
        && !(keys.hasKeyring()
            && keys.current().entries().stream().anyMatch(view(topic)::allows))) {
      failure.addSuppressed(new Blame.NoKeyForTopic());
    }
    return failure;
  }

  /** Whether the topic's last record was a retry or a dead letter, whose session is elsewhere. */
  public boolean holdsRecordsSetAside(String topic) {
    TopicView view = views.get(topic);
    return view != null && view.holdsRecordsSetAside();
  }

  /**
   * Verifies a record and synchronizes on it, without decrypting it. Nothing is counted, and
   * plaintext is never accepted.
   */
  public void observe(
      String topic, byte[] record, @Nullable RecordKey key, @Nullable String field) {
    try {
      Header header = Header.parse(record);
      TopicView view = view(topic);
      allowedKey(keys(), header, view);
      view.underAnyName(
          header,
          name -> {
            reader.observe(record, context(name, header, key, field));
            return name;
          });
    } catch (S4Exception e) {
      throw Failures.of(e, topic);
    }
  }

  /** Requires the key, and that it may open this topic. Reloads before it gives up. */
  private static S4Key allowedKey(KeySource keys, Header header, TopicView view) {
    KeyEntry entry = keys.current().find(header.keyId());
    if (entry == null || !view.allows(entry)) {
      entry = keys.refreshed().find(header.keyId());
      if (entry == null) {
        throw new S4Exception(
            Outcome.UNKNOWN_KEY,
            "No key has the id " + HexFormat.of().toHexDigits(header.keyId()) + ".");
      }
      if (!view.allows(entry)) {
        throw new S4Exception(
            Outcome.UNKNOWN_KEY,
            "The keyring has key "
                + entry.key()
                + ", but only for the topics "
                + entry.patterns()
                + ". If this topic is a copy of one of those, name that in s4.topic.aliases.");
      }
    }
    return entry.key();
  }

  private Context context(
      Context base, Header header, @Nullable RecordKey key, @Nullable String field) {
    Context context = field == null ? base : base.bindField(field);
    if (bindsKey && !header.has(Layout.KEY)) {
      throw new S4Exception(
          Outcome.NOT_AUTHENTIC,
          "The record is not bound to its record key, as the reader requires.");
    }
    return key != null && header.has(Layout.KEY) ? context.offerRecordKey(key.bytes) : context;
  }

  /** For a new client of this opener. */
  public void restart() {
    lease.restart();
  }

  public boolean hasPersonStore() {
    return settings.hasPersonStore();
  }

  public RecordKeys recordKeys() {
    return recordKeys;
  }

  public Meters meters() {
    return lease.get().meters;
  }

  public KeySource keys() {
    return lease.get().keys;
  }

  @Override
  public void close() {
    lease.close();
  }
}
