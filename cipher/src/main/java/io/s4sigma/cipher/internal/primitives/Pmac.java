package io.s4sigma.cipher.internal.primitives;

import static io.s4sigma.cipher.format.Bytes.putWord;
import static io.s4sigma.cipher.format.Bytes.word;

import io.s4sigma.cipher.format.Bytes;

/**
 * Format 2's MAC: PMAC with AES-256 (Black and Rogaway, Eurocrypt 2002). Branches and indices
 * depend only on the input's length.
 *
 * <p>PMAC's field is big-endian. Only the constructor multiplies, and it stores each product as
 * {@link Bytes#word} would read its bytes, so that all else is XOR.
 */
final class Pmac extends Tag {
  private static final int SYMBOL = 16;
  private static final int CHUNK_BYTES = 2048;

  private final Aes aes;

  /** L·x^k is at 2k and 2k + 1. */
  private final long[] powers = new long[2 * Integer.SIZE];

  // L·x⁻¹
  private final long wholeFirst;
  private final long wholeSecond;

  /** Input that waits for a bulk call. It has room for the padding of the last symbol. */
  private final byte[] pending = new byte[CHUNK_BYTES + SYMBOL];

  private final byte[] out = new byte[CHUNK_BYTES];
  private int pendingBytes;

  // How many symbols are in the sum, the last one's offset, and the sum.
  private int symbols;
  private long offsetFirst;
  private long offsetSecond;
  private long sumFirst;
  private long sumSecond;

  Pmac(byte[] key) {
    aes = new Aes(key);
    aes.apply(pending, SYMBOL, out);
    long high = Bytes.getLong(out, 0);
    long low = Bytes.getLong(out, 8);

    long odd = -(low & 1);
    wholeFirst = Long.reverseBytes((high >>> 1) ^ (odd & Long.MIN_VALUE));
    wholeSecond = Long.reverseBytes(((low >>> 1) | (high << 63)) ^ (odd & 0x43));

    for (int k = 0; k < powers.length; k += 2) {
      powers[k] = Long.reverseBytes(high);
      powers[k + 1] = Long.reverseBytes(low);
      long overflow = high >> 63;
      high = (high << 1) | (low >>> 63);
      low = (low << 1) ^ (overflow & 0x87);
    }
  }

  @Override
  void update(byte[] bytes, int at, int length) {
    // A full chunk waits until more comes, as its last symbol may be the input's last.
    while (length > CHUNK_BYTES - pendingBytes) {
      int room = CHUNK_BYTES - pendingBytes;
      System.arraycopy(bytes, at, pending, pendingBytes, room);
      addToSum(CHUNK_BYTES);
      pendingBytes = 0;
      at += room;
      length -= room;
    }
    System.arraycopy(bytes, at, pending, pendingBytes, length);
    pendingBytes += length;
  }

  @Override
  byte[] finish() {
    int lastAt = Math.max(pendingBytes - 1, 0) / SYMBOL * SYMBOL;
    putWord(pending, pendingBytes, 0x80);
    putWord(pending, pendingBytes + 8, 0);
    addToSum(lastAt);
    long first = sumFirst ^ word(pending, lastAt);
    long second = sumSecond ^ word(pending, lastAt + 8);
    if (pendingBytes - lastAt == SYMBOL) {
      first ^= wholeFirst;
      second ^= wholeSecond;
    }
    putWord(pending, 0, first);
    putWord(pending, 8, second);
    aes.apply(pending, SYMBOL, out);

    pendingBytes = 0;
    symbols = 0;
    offsetFirst = 0;
    offsetSecond = 0;
    sumFirst = 0;
    sumSecond = 0;
    return out;
  }

  /** Adds E(M_i + offset_i) to the sum, for each symbol of the first pending bytes. */
  private void addToSum(int length) {
    int i = symbols;
    long first = offsetFirst;
    long second = offsetSecond;
    for (int at = 0; at < length; at += SYMBOL) {
      int k = 2 * Integer.numberOfTrailingZeros(++i);
      first ^= powers[k];
      second ^= powers[k + 1];
      putWord(pending, at, word(pending, at) ^ first);
      putWord(pending, at + 8, word(pending, at + 8) ^ second);
    }
    symbols = i;
    offsetFirst = first;
    offsetSecond = second;

    aes.apply(pending, length, out);
    first = sumFirst;
    second = sumSecond;
    for (int at = 0; at < length; at += SYMBOL) {
      first ^= word(out, at);
      second ^= word(out, at + 8);
    }
    sumFirst = first;
    sumSecond = second;
  }
}
