package io.s4sigma.cipher.internal.primitives;

import io.s4sigma.cipher.support.Platform;
import java.security.InvalidKeyException;
import javax.crypto.Cipher;
import javax.crypto.ShortBufferException;
import javax.crypto.spec.SecretKeySpec;

/** AES-256 on each symbol by itself. Not thread-safe. */
public final class Aes {
  private final Cipher cipher;

  public Aes(byte[] key) {
    cipher = Platform.aes(Cipher.ENCRYPT_MODE, false, key);
  }

  /** Changes the key, which is cheaper than a new instance. */
  void rekey(byte[] key) {
    try {
      cipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "AES"));
    } catch (InvalidKeyException e) {
      throw new IllegalStateException("This JVM's AES provider refuses a key. Use SunJCE.", e);
    }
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
