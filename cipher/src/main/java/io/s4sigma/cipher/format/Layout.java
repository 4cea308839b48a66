package io.s4sigma.cipher.format;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import java.util.List;

/** The sizes, offsets and flags that every {@link Format} shares. Offsets count from the magic. */
public final class Layout {
  /** The magic F5 53 34, as a big-endian int whose last byte is left for the version. */
  public static final int MAGIC = 0xF5533400;

  /** What a hidden record key has in the version's place. No format will have it. */
  public static final int HIDDEN_KEY_VERSION = 0x4B;

  public static final int WINDOW = 0x01;
  public static final int ORDERED = 0x02;
  public static final int TOPIC = 0x04;
  public static final int KEY = 0x08;
  public static final int COMPRESSED = 0x10;
  public static final int STREAM = 0x20;
  public static final int ALONE = 0x40;

  /** In the order of their bits. */
  public static final List<String> FLAG_NAMES =
      List.of("WINDOW", "ORDERED", "TOPIC", "KEY", "COMPRESSED", "STREAM", "ALONE");

  static final int MAGIC_BYTES = 3;
  public static final int FLAGS_AT = 4;
  public static final int KEY_ID_AT = 5;
  public static final int SESSION_ID_AT = 13;
  public static final int SEQUENCE_AT = 21;
  public static final int LEAD_AT = 25;

  // With ALONE, the symbol r stands in place of the session id, the sequence number and the lead.
  public static final int R_AT = SESSION_ID_AT;
  public static final int R_BYTES = 16;
  public static final int ALONE_BODY_AT = R_AT + R_BYTES;

  public static final int BLOCK_BYTES = 32;
  public static final int WINDOW_BYTES = 4 * BLOCK_BYTES;
  public static final int PREFIX_BYTES = 5;
  public static final int WARM_UP_BYTES = 2 * BLOCK_BYTES;
  public static final int LINK_BYTES = 8;
  public static final int TAG_BYTES = 16;

  public static final long LAST_SEQUENCE = 0xFFFFFFFFL;

  /** A record that stands alone, with one block. None is shorter. */
  public static final int SHORTEST_RECORD = ALONE_BODY_AT + BLOCK_BYTES + TAG_BYTES;

  public static final int MAX_VALUE_BYTES = 128 << 20;
  public static final int MAX_DICTIONARY_BYTES = 128 << 10;

  /**
   * Our writers' choice, which dictionaries are trained for. Short records take up to a tenth more
   * room at level 1, and several times as long at level 6.
   */
  public static final int ZSTD_LEVEL = 3;

  private Layout() {}

  /** How many of a value's first bytes are Confluent's framing, if it starts as that does. */
  public static int prefixBytes(byte[] value) {
    return value.length > PREFIX_BYTES && value[0] == 0 ? PREFIX_BYTES : 0;
  }

  /** The count is unsigned. */
  public static S4Exception tooLarge(long bytes) {
    return new S4Exception(
        Outcome.TOO_LARGE,
        "The value has " + Long.toUnsignedString(bytes) + " bytes, and the limit is 128 MiB.");
  }

  /** The size of a plaintext with its padding. */
  public static int bodyBytes(int plainBytes, int minBlocks) {
    return Math.max(minBlocks, plainBytes / BLOCK_BYTES + 1) * BLOCK_BYTES;
  }

  /** The least number of blocks in a body. With two, any t_s = 2 records fill a window. */
  public static int minBlocks(boolean streamMode) {
    return streamMode ? 2 : 1;
  }

  public static int leadBytes(int flags, long sequence) {
    if (sequence == 0) {
      return WARM_UP_BYTES;
    }
    return (flags & WINDOW) != 0 ? WINDOW_BYTES : LINK_BYTES;
  }

  /** The size of a record of one block, after a lead of this size. */
  public static int shortestRecord(int leadBytes) {
    return LEAD_AT + leadBytes + BLOCK_BYTES + TAG_BYTES;
  }

  /** Moves a window on by {@code length} bytes of ciphertext, into {@code moved} or itself. */
  public static void slide(byte[] window, byte[] ciphertext, int at, int length, byte[] moved) {
    int fresh = Math.min(length, WINDOW_BYTES);
    System.arraycopy(window, fresh, moved, 0, WINDOW_BYTES - fresh);
    System.arraycopy(ciphertext, at + length - fresh, moved, WINDOW_BYTES - fresh, fresh);
  }

  /** Whether a value starts with a schema prefix: a zero and four more bytes. */
  public static boolean isFramed(byte[] value) {
    return value.length >= PREFIX_BYTES && value[0] == 0;
  }
}
