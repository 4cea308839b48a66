package io.s4sigma.cipher.internal.primitives;

import io.s4sigma.cipher.support.Platform;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * AES-SIV (RFC 5297), which the JDK lacks, for one fixed item of associated data and plaintexts of
 * 16 bytes or more. Not thread-safe.
 */
public final class AesSiv {
  public static final int IV_BYTES = Cmac.BYTES;

  private final Cmac cmac;
  private final SecretKeySpec counterKey;
  private final Cipher counter;

  /** S2V's D, after the associated data. */
  private final byte[] digest;

  /** Takes 64 bytes of key. */
  public AesSiv(byte[] key, byte[] associatedData) {
    cmac = new Cmac(Arrays.copyOfRange(key, 0, 32));
    byte[] second = Arrays.copyOfRange(key, 32, 64);
    counterKey = new SecretKeySpec(second, "AES");
    counter = Platform.aesCtr(second, new byte[IV_BYTES]);
    digest = Cmac.doubled(cmac.of(new byte[Cmac.BYTES]));
    Cmac.xor(digest, 0, cmac.of(associatedData), 0);
  }

  /** Writes the synthetic IV and the ciphertext, from {@code at} on. */
  public void encrypt(byte[] plaintext, byte[] to, int at) {
    byte[] iv = s2v(plaintext);
    System.arraycopy(iv, 0, to, at, IV_BYTES);
    count(iv, plaintext, 0, plaintext.length, to, at + IV_BYTES);
  }

  /** Decrypts what stands from {@code at} to the end. Null if it is not authentic. */
  public byte @Nullable [] decrypt(byte[] from, int at) {
    byte[] iv = Arrays.copyOfRange(from, at, at + IV_BYTES);
    byte[] plaintext = new byte[from.length - at - IV_BYTES];
    count(iv, from, at + IV_BYTES, plaintext.length, plaintext, 0);
    return MessageDigest.isEqual(iv, s2v(plaintext)) ? plaintext : null;
  }

  private byte[] s2v(byte[] plaintext) {
    byte[] t = plaintext.clone();
    Cmac.xor(t, t.length - Cmac.BYTES, digest, 0);
    return cmac.of(t);
  }

  private void count(byte[] iv, byte[] from, int fromAt, int length, byte[] to, int toAt) {
    byte[] q = iv.clone();
    q[8] &= 0x7F;
    q[12] &= 0x7F;
    try {
      counter.init(Cipher.ENCRYPT_MODE, counterKey, new IvParameterSpec(q));
      counter.doFinal(from, fromAt, length, to, toAt);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM's AES-CTR failed. Use SunJCE.", e);
    }
  }
}
