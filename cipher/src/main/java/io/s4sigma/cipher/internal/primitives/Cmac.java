package io.s4sigma.cipher.internal.primitives;

import io.s4sigma.cipher.format.Bytes;
import java.util.Arrays;

/** AES-256-CMAC (RFC 4493). Branches depend only on the input's length. Not thread-safe. */
public final class Cmac {
  public static final int BYTES = 16;

  private final Aes aes;
  private final byte[] in = new byte[BYTES];

  // The subkeys K1 and K2, for a last block that is whole and one that is padded.
  private byte[] whole;
  private byte[] padded;

  public Cmac(byte[] key) {
    aes = new Aes(key);
    makeSubkeys();
  }

  /** Changes the key, which is cheaper than a new instance. */
  public Cmac rekey(byte[] key) {
    aes.rekey(key);
    makeSubkeys();
    return this;
  }

  private void makeSubkeys() {
    byte[] l = new byte[BYTES];
    encrypt(l);
    whole = doubled(l);
    padded = doubled(whole);
  }

  /** Multiplies by x, in the big-endian GF(2¹²⁸) that CMAC and AES-SIV share. */
  public static byte[] doubled(byte[] block) {
    long high = Bytes.getLong(block, 0);
    long low = Bytes.getLong(block, 8);
    byte[] result = new byte[BYTES];
    Bytes.putLong(result, 0, (high << 1) | (low >>> 63));
    Bytes.putLong(result, 8, (low << 1) ^ ((high >> 63) & 0x87));
    return result;
  }

  public byte[] of(byte[] message) {
    byte[] chain = new byte[BYTES];
    int lastAt = Math.max(message.length - 1, 0) / BYTES * BYTES;
    for (int at = 0; at < lastAt; at += BYTES) {
      xor(chain, 0, message, at);
      encrypt(chain);
    }
    int left = message.length - lastAt;
    byte[] last = Arrays.copyOfRange(message, lastAt, lastAt + BYTES);
    if (left < BYTES) {
      last[left] = (byte) 0x80;
    }
    xor(chain, 0, last, 0);
    xor(chain, 0, left < BYTES ? padded : whole, 0);
    encrypt(chain);
    return chain;
  }

  /** Adds 16 bytes of {@code from} to 16 of {@code to}. */
  public static void xor(byte[] to, int toAt, byte[] from, int fromAt) {
    Bytes.putWord(to, toAt, Bytes.word(to, toAt) ^ Bytes.word(from, fromAt));
    Bytes.putWord(to, toAt + 8, Bytes.word(to, toAt + 8) ^ Bytes.word(from, fromAt + 8));
  }

  private void encrypt(byte[] block) {
    System.arraycopy(block, 0, in, 0, BYTES);
    aes.apply(in, BYTES, block);
  }
}
