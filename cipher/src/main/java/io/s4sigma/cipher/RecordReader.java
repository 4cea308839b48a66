package io.s4sigma.cipher;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.KeySchedule;
import io.s4sigma.cipher.internal.Receiver;
import io.s4sigma.cipher.people.PersonalKeys;
import java.util.HexFormat;
import java.util.Objects;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Opens records, from any number of sessions and in any order. A record with a window can be read
 * alone; for the others, the reader synchronizes itself on the records that it has seen. Threads
 * may share a reader.
 */
public final class RecordReader {
  /**
   * How many stream-mode sessions a reader remembers. Past that, it forgets the one unseen for
   * longest. Sessions that have shown no link are forgotten first, and never push out one that has.
   */
  public static final int MAX_SESSIONS = Receiver.MAX_SESSIONS;

  private final LongFunction<@Nullable S4Key> keys;
  private final Receiver receiver;
  private final PersonalKeys people;

  /** A reader with one key. */
  public RecordReader(S4Key key) {
    this(only(key));
  }

  /** A reader that asks {@code keys} for each record's key id. Null means no such key. */
  public RecordReader(LongFunction<@Nullable S4Key> keys) {
    this(keys, new Receiver(false, () -> {}), PersonalKeys.NO_STORE);
  }

  private RecordReader(LongFunction<@Nullable S4Key> keys, Receiver receiver, PersonalKeys people) {
    this.keys = Objects.requireNonNull(keys);
    this.receiver = receiver;
    this.people = people;
  }

  /**
   * Not an API: for the serde, whose consumers may be at different places in one session. Besides
   * what the format asks of a reader, it remembers where up to 16 others stopped.
   *
   * @param onStreamForgotten runs each time that {@link #MAX_SESSIONS} costs a stream-mode session.
   *     It must be quick, and must neither throw nor use this reader.
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public static RecordReader shared(
      LongFunction<@Nullable S4Key> keys, Runnable onStreamForgotten) {
    return new RecordReader(
        keys, new Receiver(true, Objects.requireNonNull(onStreamForgotten)), PersonalKeys.NO_STORE);
  }

  /**
   * Not an API: this reader, with what it remembers, and with a store of personal keys.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public RecordReader withPeople(PersonalKeys store) {
    return new RecordReader(keys, receiver, Objects.requireNonNull(store));
  }

  private static LongFunction<@Nullable S4Key> only(S4Key key) {
    long keyId = key.id();
    return id -> id == keyId ? key : null;
  }

  /** Opens a record that is bound to nothing. */
  public byte[] open(byte[] record) {
    return open(record, Context.NONE);
  }

  /**
   * Opens a record. A schema prefix in the clear comes back as part of the value.
   *
   * @throws S4Exception with the outcome of the first check that fails
   * @throws IllegalStateException if the record is compressed, and zstd-jni is not there
   */
  public byte[] open(byte[] record, Context context) {
    return open(record, 0, record.length, context);
  }

  /** Opens a record that is part of an array, which must not change during the call. */
  public byte[] open(byte[] bytes, int offset, int length, Context context) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    Header header = Header.parse(bytes, offset, length);
    return openParsed(bytes, header, key(header), context);
  }

  /**
   * Not an API: for s4sigma's own modules, which have parsed the header to choose the key.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public byte[] openParsed(byte[] bytes, Header header, S4Key key, Context context) {
    return receiver.open(
        schedule(key, header), bytes, header, context.topic, items(header, context), people);
  }

  /**
   * Verifies a record's outer tag and synchronizes on it, without decrypting it. The record need
   * not be readable yet.
   *
   * @throws S4Exception if it is not an authentic record
   */
  public void observe(byte[] record, Context context) {
    Header header = Header.parse(record);
    KeySchedule key = schedule(key(header), header);
    receiver.observe(key, record, header, context.topic, items(header, context));
  }

  /** Returns how many sessions the reader remembers now. */
  public int sessions() {
    return receiver.sessions();
  }

  private S4Key key(Header header) {
    S4Key key = keys.apply(header.keyId());
    if (key == null) {
      throw new S4Exception(
          Outcome.UNKNOWN_KEY,
          "No key has the id " + HexFormat.of().toHexDigits(header.keyId()) + ".");
    }
    return key;
  }

  private static KeySchedule schedule(S4Key key, Header header) {
    if (key.schedule.format() != header.format()) {
      throw new S4Exception(
          Outcome.UNSUPPORTED_VERSION,
          "The record claims format version "
              + header.format().version()
              + ", but key "
              + key
              + " is for format "
              + key.schedule.format().version()
              + ". The record is damaged: skip it, and check what copied it.");
    }
    return key.schedule;
  }

  private static byte[] items(Header header, Context context) {
    int bound = header.flags() & (Layout.TOPIC | Layout.KEY);
    int lacking = bound & ~context.available();
    if (lacking != 0) {
      throw new S4Exception(
          Outcome.NOT_AUTHENTIC,
          "The record is bound to its " + name(lacking) + ", which the reader was not given.");
    }
    int unbound = context.bound & ~bound;
    if (unbound != 0) {
      throw new S4Exception(
          Outcome.NOT_AUTHENTIC,
          "The record is not bound to its " + name(unbound) + ", as the reader requires.");
    }
    return context.items(bound);
  }

  private static String name(int flags) {
    return (flags & Layout.TOPIC) != 0 ? "topic" : "record key";
  }
}
