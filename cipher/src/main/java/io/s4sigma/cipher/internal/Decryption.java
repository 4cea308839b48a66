package io.s4sigma.cipher.internal;

import static io.s4sigma.cipher.format.Bytes.putWord;
import static io.s4sigma.cipher.format.Bytes.word;
import static io.s4sigma.cipher.internal.Field.high;
import static io.s4sigma.cipher.internal.Field.low;
import static io.s4sigma.cipher.internal.Field.lowOfSum;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;

/**
 * The receiver. Its states follow from the ciphertext alone, so both AES calls are in bulk, and
 * chunks can be taken in any order. Taking the last one first finds the value's length, so the
 * output is allocated once and exactly.
 */
final class Decryption {
  private static final int BLOCK = Layout.BLOCK_BYTES;
  private static final int WINDOW = Layout.WINDOW_BYTES;
  private static final byte[] ZERO_IV = new byte[WINDOW];

  private Decryption() {}

  /** Decrypts an authentic record, whose window, if it has a link, is in the engine. */
  static byte[] decrypt(KeySchedule key, JavaEngine engine, byte[] record, Header header) {
    int prefix = header.prefixBytes();
    byte[] value = null;
    for (int to = header.bodyBytes(); to > 0; ) {
      int from = (to - 1) / JavaEngine.CHUNK_BYTES * JavaEngine.CHUNK_BYTES;
      int length = to - from;
      load(engine, record, header, from, length);
      boolean startsAlone = from == 0 && header.has(Layout.ALONE);
      if (startsAlone) {
        State.alone(record, header.magicAt() + Layout.R_AT).copyTo(engine.in, 0);
      }
      decryptChunk(key, engine, length, startsAlone);
      if (value == null) {
        length = lastNonZero(engine.out, length);
        if (length >= 0) {
          if (engine.out[length] != (byte) 0x80) {
            break;
          }
          value = new byte[prefix + from + length];
          System.arraycopy(record, header.magicAt() - prefix, value, 0, prefix);
        }
      }
      if (value != null) {
        System.arraycopy(engine.out, 0, value, prefix + from, length);
      }
      to = from;
    }
    if (value == null) {
      throw new S4Exception(Outcome.MALFORMED, "The record is authentic, but its padding is bad.");
    }
    return value;
  }

  /** The time this takes tells only the value's length, as the returned array does. */
  private static int lastNonZero(byte[] bytes, int length) {
    for (int at = length - 8; at >= 0; at -= 8) {
      long word = word(bytes, at);
      if (word != 0) {
        return at + 7 - Long.numberOfLeadingZeros(word) / 8;
      }
    }
    return -1;
  }

  /** Copies a chunk of the body into the engine, behind the window before it. */
  private static void load(JavaEngine engine, byte[] record, Header header, int from, int length) {
    byte[] c = engine.ciphertext;
    // A session's first window starts with the zero IV, and a record that stands alone has no more.
    int inRecord = from > 0 ? WINDOW : header.has(Layout.WINDOW) ? header.leadBytes() : 0;
    if (inRecord < WINDOW) {
      System.arraycopy(header.selfContained() ? ZERO_IV : engine.window(), 0, c, 0, WINDOW);
    }
    System.arraycopy(
        record, header.bodyAt() + from - inRecord, c, WINDOW - inRecord, inRecord + length);
  }

  /**
   * Decrypts the engine's ciphertext into its output. The memory m is no variable here: its symbols
   * are read from the ciphertext that they are made of.
   *
   * <p>Do not split this. At its size HotSpot compiles it by itself. In pieces it is inlined into
   * the deserializer, whose budget then runs out before the reads and writes are inlined.
   *
   * @param given whether the first state is in the engine's input. If not, the window gives it.
   */
  private static void decryptChunk(KeySchedule key, JavaEngine engine, int length, boolean given) {
    byte[] c = engine.ciphertext;
    byte[] s = engine.in;
    byte[] permuted = engine.out;
    int[] as = key.a;
    int[] fs = key.f;
    int w = key.w;

    long s1l;
    long s1h;
    if (given) {
      s1l = word(s, 16);
      s1h = word(s, 24);
    } else {
      // Of the state one block earlier, only the second symbol matters, and the window has that.
      int f = fs[State.mode(c[BLOCK])];
      long n0l = word(c, 2 * BLOCK);
      long n0h = word(c, 2 * BLOCK + 8);
      s1l = word(c, 16) ^ word(c, 2 * BLOCK + 16) ^ low(n0l, n0h, f);
      s1h = word(c, 24) ^ word(c, 2 * BLOCK + 24) ^ high(n0l, n0h, f);
    }

    // s' = W m + Q_j s + F_j⁻¹ c', from the window that starts at i. Its last block is c'.
    for (int i = given ? BLOCK : 0; i < length; i += BLOCK) {
      int j = State.mode(c[i + 2 * BLOCK]);
      long m1l = word(c, i + BLOCK + 16);
      long m1h = word(c, i + BLOCK + 24);
      long sumLow = lowOfSum(m1l, m1h, w, s1l, s1h, j + 1);
      long sumHigh = high(m1l, m1h, w) ^ high(s1l, s1h, j + 1);
      long n0l = word(c, i + 3 * BLOCK);
      long n0h = word(c, i + 3 * BLOCK + 8);
      putWord(s, i, word(c, i + 16) ^ word(c, i + BLOCK) ^ sumLow ^ n0l);
      putWord(s, i + 8, word(c, i + 24) ^ word(c, i + BLOCK + 8) ^ sumHigh ^ n0h);
      int f = fs[j];
      s1l = m1l ^ word(c, i + 3 * BLOCK + 16) ^ low(n0l, n0h, f);
      s1h = m1h ^ word(c, i + 3 * BLOCK + 24) ^ high(n0l, n0h, f);
      putWord(s, i + 16, s1l);
      putWord(s, i + 24, s1h);
    }

    engine.pi.apply(s, length, permuted);

    // π(p + mask) = F_j⁻¹ (c' + z), with z = L_j s + π(s). It takes the place of s.
    for (int i = 0; i < length; i += BLOCK) {
      int j = State.mode(c[i + 3 * BLOCK]);
      int at = i + WINDOW;
      long l = word(s, i + 16);
      long h = word(s, i + 24);
      int a = as[j];
      long p0l = word(c, at) ^ word(s, i) ^ low(l, h, a) ^ word(permuted, i);
      long p0h = word(c, at + 8) ^ word(s, i + 8) ^ high(l, h, a) ^ word(permuted, i + 8);
      putWord(s, i, p0l);
      putWord(s, i + 8, p0h);
      int f = fs[j];
      putWord(s, i + 16, word(c, at + 16) ^ l ^ word(permuted, i + 16) ^ low(p0l, p0h, f));
      putWord(s, i + 24, word(c, at + 24) ^ h ^ word(permuted, i + 24) ^ high(p0l, p0h, f));
    }

    engine.piInverse.apply(s, length, key.maskLow, key.maskHigh, engine.out);
  }
}
