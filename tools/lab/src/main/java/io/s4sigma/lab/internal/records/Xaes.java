package io.s4sigma.lab.internal.records;

import static io.s4sigma.lab.internal.records.ByteStrings.concat;
import static io.s4sigma.lab.internal.systems.Aes.FIELD;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** XAES-256-GCM (c2sp.org/XAES-256-GCM): the JDK's AES-GCM, under a key made from the nonce. */
public final class Xaes {
  public static final int TAG_BYTES = 16;

  private final BigEndianAes aes;

  public Xaes(byte[] key) {
    aes = new BigEndianAes(key);
  }

  /** The ciphertext and its tag, for a nonce of 24 bytes. */
  public byte[] encrypt(byte[] nonce, byte[] plaintext, byte[] associated) {
    byte[] N = Arrays.copyOf(nonce, 12);
    byte[] key = concat(cmac(1, N), cmac(2, N));
    try {
      Cipher gcm = Cipher.getInstance("AES/GCM/NoPadding");
      gcm.init(
          Cipher.ENCRYPT_MODE,
          new SecretKeySpec(key, "AES"),
          new GCMParameterSpec(8 * TAG_BYTES, nonce, 12, 12));
      gcm.updateAAD(associated);
      return gcm.doFinal(plaintext);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java runtime cannot run AES-256-GCM", e);
    }
  }

  /** The input is one whole block M, so its CMAC is E(M + E(0)·x). */
  private byte[] cmac(int counter, byte[] N) {
    BigInteger M = new BigInteger(1, concat(new byte[] {0, (byte) counter, 'X', 0}, N));
    BigInteger subkey = FIELD.multiply(aes.encrypt(BigInteger.ZERO), BigInteger.TWO);
    return BigEndianAes.toBytes(aes.encrypt(FIELD.add(M, subkey)));
  }
}
