package io.s4sigma.cipher.support;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.Provider;
import java.security.Security;
import java.security.spec.AlgorithmParameterSpec;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * AES and SHA-256 from the JDK's own providers, wherever those stand in the list. They use the
 * processor's instructions, where a provider written in Java is several times slower and looks up
 * tables by secret bytes. A JVM without them gets its first provider that has the algorithm.
 */
public final class Platform {
  private Platform() {}

  /** AES under this key, in ECB, or else in CBC from a zero IV. */
  public static Cipher aes(int direction, boolean chained, byte[] key) {
    return chained
        ? aes("AES/CBC/NoPadding", direction, key, new IvParameterSpec(new byte[16]))
        : aes("AES/ECB/NoPadding", direction, key, null);
  }

  /** AES-GCM under this key and nonce, with a tag of 16 bytes. */
  public static Cipher aesGcm(int direction, byte[] key, byte[] nonce) {
    return aes("AES/GCM/NoPadding", direction, key, new GCMParameterSpec(128, nonce));
  }

  /** AES in counter mode under this key, from this block. */
  public static Cipher aesCtr(byte[] key, byte[] counter) {
    return aes("AES/CTR/NoPadding", Cipher.ENCRYPT_MODE, key, new IvParameterSpec(counter));
  }

  @SuppressWarnings("InsecureCryptoUsage") // Some callers want the bare permutation.
  private static Cipher aes(
      String name, int direction, byte[] key, @Nullable AlgorithmParameterSpec start) {
    Provider own = Security.getProvider("SunJCE");
    try {
      Cipher cipher = own == null ? Cipher.getInstance(name) : Cipher.getInstance(name, own);
      cipher.init(direction, new SecretKeySpec(key, "AES"), start);
      return cipher;
    } catch (GeneralSecurityException e) {
      throw lacking("AES-256", e);
    }
  }

  public static MessageDigest sha256() {
    String name = "SHA-256";
    Provider own = Security.getProvider("SUN");
    try {
      return own == null ? MessageDigest.getInstance(name) : MessageDigest.getInstance(name, own);
    } catch (GeneralSecurityException e) {
      throw lacking(name, e);
    }
  }

  private static IllegalStateException lacking(String algorithm, Exception cause) {
    return new IllegalStateException(
        "This JVM's security providers lack " + algorithm + ".", cause);
  }
}
