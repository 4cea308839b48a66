package io.s4sigma.cipher.internal;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.primitives.Randomness;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One session's running state, and the records made from it. Not thread-safe. */
public final class Session {
  private final KeySchedule key;
  private final long id;
  private final State state;
  private final byte[] window = new byte[Layout.WINDOW_BYTES];
  private long link;
  private long sequence;

  /** Set while a record is half made, so that a session that failed there is not used again. */
  private boolean torn;

  public static Session open(KeySchedule key) {
    byte[] random = Randomness.fresh(Layout.BLOCK_BYTES + 8);
    Session session = new Session(key, Bytes.getLong(random, Layout.BLOCK_BYTES), random);
    Arrays.fill(random, (byte) 0);
    return session;
  }

  /** A session with fixed randomness, which is safe only in tests. */
  public Session(KeySchedule key, long id, byte[] initialState) {
    this.key = key;
    this.id = id;
    this.state = State.starting(initialState);
  }

  /** The next record's sequence number. */
  public long sequence() {
    return sequence;
  }

  /** Lets a test reach the end of a session. */
  public void skipTo(long next) {
    sequence = next;
  }

  public boolean ended() {
    return torn || sequence > Layout.LAST_SEQUENCE;
  }

  /**
   * Makes the next record.
   *
   * @param flags the record's flags, which must include WINDOW at sequence 0
   * @param minBlocks the least number of blocks in the body
   */
  public byte[] seal(Payload payload, int flags, int minBlocks) {
    return seal(payload, flags, minBlocks, null);
  }

  /** Seals with a given salt, which is safe only in tests. */
  public byte[] seal(Payload payload, int flags, int minBlocks, byte @Nullable [] salt) {
    int magicAt = payload.clear();
    int leadAt = magicAt + Layout.LEAD_AT;
    int bodyAt = leadAt + Layout.leadBytes(flags, sequence);
    int bodyBytes =
        Layout.bodyBytes(payload.length() + payload.innerBytes(key.format(), false), minBlocks);
    int tagAt = bodyAt + bodyBytes;
    byte[] record = Encryption.newRecord(key, payload.bytes(), magicAt, flags, tagAt);
    Bytes.putLong(record, magicAt + Layout.SESSION_ID_AT, id);
    Bytes.putInt(record, magicAt + Layout.SEQUENCE_AT, (int) sequence);
    boolean warmsUp = sequence == 0;
    if ((flags & Layout.WINDOW) == 0) {
      Bytes.putLong(record, leadAt, link);
    } else if (!warmsUp) {
      System.arraycopy(window, 0, record, leadAt, Layout.WINDOW_BYTES);
    }

    torn = true;
    byte[] plaintext = payload.plaintext(key, record, salt);
    Engine engine = key.borrow();
    engine.seal(state, plaintext, record, magicAt, bodyAt, warmsUp, payload.items());
    key.giveBack(engine);

    int encryptedAt = warmsUp ? leadAt : bodyAt;
    Layout.slide(window, record, encryptedAt, tagAt - encryptedAt, window);
    link = Bytes.getLong(record, tagAt);
    sequence++;
    torn = false;
    return record;
  }
}
