package io.s4sigma.cipher.internal.inner;

import io.s4sigma.cipher.format.InnerLayout;
import io.s4sigma.cipher.internal.primitives.Cmac;
import io.s4sigma.cipher.support.Platform;
import java.security.GeneralSecurityException;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * XAES-256-GCM (c2sp.org/XAES-256-GCM) for the nonces that start alike: the platform's AES-GCM,
 * under the key that their first half gives. Not thread-safe.
 */
final class Gcm {
  static final int NONCE_BYTES = 24;
  private static final int HALF = NONCE_BYTES / 2;

  private final Cipher cipher;
  private SecretKeySpec key;

  /** Takes a key from {@link #derive}. */
  Gcm(byte[] derived) {
    key = new SecretKeySpec(derived, "AES");
    cipher = Platform.aesGcm(Cipher.DECRYPT_MODE, derived, new byte[HALF]);
  }

  /** Changes the key, which is cheaper than a new instance. */
  Gcm rekey(byte[] derived) {
    key = new SecretKeySpec(derived, "AES");
    return this;
  }

  /** The AES-GCM key for the nonces that start like this one. */
  static byte[] derive(Cmac underKey, byte[] nonce) {
    byte[] message = new byte[Cmac.BYTES];
    message[2] = 'X';
    System.arraycopy(nonce, 0, message, 4, HALF);
    byte[] derived = new byte[2 * Cmac.BYTES];
    for (int half = 0; half < 2; half++) {
      message[1] = (byte) (half + 1);
      System.arraycopy(underKey.of(message), 0, derived, half * Cmac.BYTES, Cmac.BYTES);
    }
    return derived;
  }

  /** Encrypts from {@code fromAt} to the end, and writes the ciphertext and the tag. */
  void encrypt(byte[] nonce, byte[] associated, byte[] from, int fromAt, byte[] to, int toAt) {
    try {
      run(Cipher.ENCRYPT_MODE, nonce, associated, from, fromAt, to, toAt);
    } catch (GeneralSecurityException e) {
      throw broken(e);
    }
  }

  /** The reverse. Returns whether the tag is right; if not, the output must not be used. */
  boolean decrypt(byte[] nonce, byte[] associated, byte[] from, int fromAt, byte[] to, int toAt) {
    try {
      run(Cipher.DECRYPT_MODE, nonce, associated, from, fromAt, to, toAt);
      return true;
    } catch (AEADBadTagException e) {
      return false;
    } catch (GeneralSecurityException e) {
      throw broken(e);
    }
  }

  private void run(
      int direction, byte[] nonce, byte[] associated, byte[] from, int fromAt, byte[] to, int toAt)
      throws GeneralSecurityException {
    cipher.init(direction, key, new GCMParameterSpec(8 * InnerLayout.TAG_BYTES, nonce, HALF, HALF));
    cipher.updateAAD(associated);
    cipher.doFinal(from, fromAt, from.length - fromAt, to, toAt);
  }

  private static IllegalStateException broken(GeneralSecurityException cause) {
    return new IllegalStateException("This JVM's AES-GCM failed. Use SunJCE.", cause);
  }
}
