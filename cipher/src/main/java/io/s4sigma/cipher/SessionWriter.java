package io.s4sigma.cipher;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.Alone;
import io.s4sigma.cipher.internal.Payload;
import io.s4sigma.cipher.internal.Session;
import io.s4sigma.cipher.internal.zstd.Compression;
import io.s4sigma.cipher.people.PersonalKey;
import org.jspecify.annotations.Nullable;

/**
 * Seals values into the records of a session. The writer picks its own randomness, and opens a new
 * session by itself when one has had 2^32 records.
 *
 * <p>From format 2 on, a value that is bound to {@linkplain Context#bindField a field} or
 * {@linkplain Context#bindHeader a header} becomes a short record that belongs to no session, and
 * is never compressed.
 *
 * <p>Threads may share a writer, but they then take turns, and must see to the order themselves.
 */
public final class SessionWriter {
  /** The largest value that is sealed or opened: 128 MiB. */
  public static final int MAX_VALUE_BYTES = Layout.MAX_VALUE_BYTES;

  private final S4Key key;
  private final int orderFlag;
  private final int syncInterval;
  private final boolean compresses;
  private Session session;
  private boolean windowDue;

  SessionWriter(S4Key key, int orderFlag, int syncInterval, boolean compresses, Session session) {
    this.key = key;
    this.orderFlag = orderFlag;
    this.syncInterval = syncInterval;
    this.compresses = compresses;
    this.session = session;
  }

  /** A writer whose records may be stored anywhere and read in any order. */
  public static SessionWriter unordered(S4Key key) {
    return new SessionWriter(key, 0, 1, false, Session.open(key.schedule));
  }

  /**
   * A writer whose records all go to one partition, in the order in which they are sealed.
   *
   * @param syncInterval 1 puts a window on every record, so that each can be read alone. N puts one
   *     on every Nth record, and 0 on the first alone. A record without a window is smaller, but
   *     can be read only after the one or two before it.
   */
  public static SessionWriter ordered(S4Key key, int syncInterval) {
    if (syncInterval < 0) {
      throw new IllegalArgumentException("The sync interval must be 0 or more.");
    }
    return new SessionWriter(key, Layout.ORDERED, syncInterval, false, Session.open(key.schedule));
  }

  /**
   * Returns a new writer like this one, that compresses each value where that saves a block. It
   * uses the key's dictionary if there is one. Writer and readers need zstd-jni, and throw an
   * {@link IllegalStateException} without it.
   *
   * <p><b>Compression leaks through sizes.</b> Someone who can put text into values and see the
   * sizes of their records can recover other text of the same value, or of the dictionary.
   *
   * @throws IllegalArgumentException if the key is for format 1
   */
  public SessionWriter compressing() {
    if (!key.schedule.format().compresses()) {
      throw new IllegalArgumentException(
          "Format 1 has no compression. Use a key of a later format.");
    }
    return new SessionWriter(key, orderFlag, syncInterval, true, Session.open(key.schedule));
  }

  /** Seals a value that is bound to nothing. */
  public byte[] seal(byte[] value) {
    return seal(value, Context.NONE);
  }

  /**
   * Seals a value.
   *
   * @throws S4Exception if it is larger than {@link #MAX_VALUE_BYTES}, or is a header's and the key
   *     is older than format 3
   */
  public byte[] seal(byte[] value, Context context) {
    return seal(value, false, context, null);
  }

  /**
   * Seals a value in Confluent's framing, and leaves its first five bytes (a zero and the schema
   * id) readable and authenticated.
   *
   * @throws IllegalArgumentException if the value does not have that framing
   */
  public byte[] sealAfterSchemaPrefix(byte[] value, Context context) {
    if (!Layout.isFramed(value)) {
      throw new IllegalArgumentException(
          "The value does not start with a zero byte and a four-byte schema id.");
    }
    return seal(value, true, context, null);
  }

  /**
   * Not an API: seals a value under one person's key, which a store must have committed, or with
   * null under none. A value that is {@code prefixed} must have Confluent's framing.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public byte[] sealFor(
      @Nullable PersonalKey person, byte[] value, boolean prefixed, Context context) {
    return seal(value, prefixed, context, person);
  }

  /** Puts a window on the next record. Call it when a record may not have been stored. */
  public synchronized void repeatWindow() {
    windowDue = true;
  }

  private byte[] seal(
      byte[] value, boolean prefixed, Context context, @Nullable PersonalKey person) {
    if (value.length > MAX_VALUE_BYTES) {
      throw Layout.tooLarge(value.length);
    }
    int flags = context.bound;
    byte[] items = context.items(flags);
    Format format = key.schedule.format();
    if (context.bindsHeader() && !format.sealsHeaders()) {
      throw tooOld("a header");
    }
    if (person != null && !format.hasInnerLayer()) {
      throw tooOld("under a personal key");
    }
    if (context.bindsHeader() && prefixed) {
      throw new IllegalArgumentException("A header's value has no schema prefix.");
    }
    Payload payload = new Payload(value, prefixed, items, person);
    if ((context.bindsField() || context.bindsHeader()) && format.standsAlone()) {
      return Alone.seal(key.schedule, payload, flags | Layout.ALONE);
    }
    if (syncInterval != 1 && format.marksStreamMode()) {
      flags |= Layout.STREAM;
    }
    int minBlocks = Layout.minBlocks(syncInterval != 1);
    int added = payload.innerBytes(format, false);
    int bodyBytes = Layout.bodyBytes(payload.length() + added, minBlocks);
    if (compresses && bodyBytes > Layout.bodyBytes(added, minBlocks)) {
      byte[] frame = Compression.compress(key.schedule.dictionary(), value, payload.clear());
      Payload packed = new Payload(frame, prefixed, items, person);
      if (Layout.bodyBytes(packed.length() + added, minBlocks) < bodyBytes) {
        return next(packed, flags | Layout.COMPRESSED, minBlocks);
      }
    }
    return next(payload, flags, minBlocks);
  }

  private S4Exception tooOld(String what) {
    return new S4Exception(
        Outcome.MISCONFIGURED,
        "Key %s is for format %d, which cannot seal %s. Rotate to a key from 's4 keys add --format 3'."
            .formatted(key, key.schedule.format().version(), what));
  }

  private synchronized byte[] next(Payload payload, int flags, int minBlocks) {
    if (session.ended()) {
      session = Session.open(key.schedule);
    }
    int all = flags | orderFlag | (carriesWindow() ? Layout.WINDOW : 0);
    byte[] record = session.seal(payload, all, minBlocks);
    windowDue = false;
    return record;
  }

  private boolean carriesWindow() {
    if (syncInterval == 1 || windowDue || session.sequence() == 0) {
      return true;
    }
    return syncInterval != 0 && session.sequence() % syncInterval == 0;
  }
}
