package io.s4sigma.cipher.internal.primitives;

import io.s4sigma.cipher.support.Platform;
import javax.crypto.Cipher;
import javax.crypto.ShortBufferException;

/** AES-256 on each symbol by itself. Not thread-safe. */
public final class Aes {
  private final Cipher cipher;

  public Aes(byte[] key) {
    cipher = Platform.aes(Cipher.ENCRYPT_MODE, false, key);
  }

  /** Give two different arrays, because the JDK copies an input that overlaps. */
  public void apply(byte[] from, int length, byte[] to) {
    run(cipher, from, length, to);
  }

  static void run(Cipher cipher, byte[] from, int length, byte[] to) {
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
