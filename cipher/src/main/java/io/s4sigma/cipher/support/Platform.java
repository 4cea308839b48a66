package io.s4sigma.cipher.support;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.Provider;
import java.security.Security;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * AES and SHA-256 from the JDK's own providers, wherever those stand in the list. They use the
 * processor's instructions, where a provider written in Java is several times slower and looks up
 * tables by secret bytes. A JVM without them gets its first provider that has the algorithm.
 */
public final class Platform {
  private Platform() {}

  /** The bare permutation, which the JDK offers as ECB. The mode of operation is the caller's. */
  @SuppressWarnings("InsecureCryptoUsage")
  public static Cipher aes(int direction, byte[] key) {
    String name = "AES/ECB/NoPadding";
    Provider own = Security.getProvider("SunJCE");
    try {
      Cipher cipher = own == null ? Cipher.getInstance(name) : Cipher.getInstance(name, own);
      cipher.init(direction, new SecretKeySpec(key, "AES"));
      return cipher;
    } catch (GeneralSecurityException e) {
      throw lacking("AES-256", e);
    }
  }

  public static Mac hmac(byte[] key) {
    String name = "HmacSHA256";
    Provider own = Security.getProvider("SunJCE");
    try {
      Mac mac = own == null ? Mac.getInstance(name) : Mac.getInstance(name, own);
      mac.init(new SecretKeySpec(key, name));
      return mac;
    } catch (GeneralSecurityException e) {
      throw lacking("HMAC-SHA256", e);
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
