package io.s4sigma.cipher.internal.primitives;

import static io.s4sigma.cipher.format.Bytes.putWord;
import static io.s4sigma.cipher.format.Bytes.word;

import io.s4sigma.cipher.support.Platform;
import javax.crypto.Cipher;

/**
 * The inverse of {@link Aes}. The JDK decrypts four symbols at once in CBC, and only one in ECB. So
 * this asks for CBC, and takes out the input symbol that CBC adds to the next. Not thread-safe.
 */
public final class InverseAes {
  private final Cipher cipher;

  // The last symbol of the call before, which CBC carries over.
  private long lastLow;
  private long lastHigh;

  public InverseAes(byte[] key) {
    cipher = Platform.aes(Cipher.DECRYPT_MODE, true, key);
  }

  /** Decrypts one or more symbols into another array, and adds a mask to each. */
  public void apply(byte[] from, int length, long maskLow, long maskHigh, byte[] to) {
    Aes.run(cipher, from, length, to);
    long low = lastLow;
    long high = lastHigh;
    for (int i = 0; i < length; i += 16) {
      putWord(to, i, word(to, i) ^ low ^ maskLow);
      putWord(to, i + 8, word(to, i + 8) ^ high ^ maskHigh);
      low = word(from, i);
      high = word(from, i + 8);
    }
    lastLow = low;
    lastHigh = high;
  }
}
