package io.s4sigma.cipher.internal.primitives;

import io.s4sigma.cipher.support.Platform;
import javax.crypto.Cipher;
import javax.crypto.ShortBufferException;

/** AES-256 in one direction, on each symbol by itself. Not thread-safe. */
public final class Aes {
  private final Cipher cipher;

  private Aes(int direction, byte[] key) {
    cipher = Platform.aes(direction, key);
  }

  public static Aes forward(byte[] key) {
    return new Aes(Cipher.ENCRYPT_MODE, key);
  }

  public static Aes inverse(byte[] key) {
    return new Aes(Cipher.DECRYPT_MODE, key);
  }

  /** Give two different arrays, because the JDK copies an input that overlaps. */
  public void apply(byte[] from, int length, byte[] to) {
    try {
      // A provider that held a symbol back would leave stale bytes to serve as keystream.
      if (cipher.update(from, 0, length, to, 0) != length) {
        throw new IllegalStateException("This JVM's AES provider buffers blocks. Use SunJCE.");
      }
    } catch (ShortBufferException e) {
      throw new IllegalStateException("This JVM's AES provider needs extra room. Use SunJCE.", e);
    }
  }
}
