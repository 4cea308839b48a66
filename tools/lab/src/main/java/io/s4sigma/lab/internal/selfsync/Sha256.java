package io.s4sigma.lab.internal.selfsync;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The JDK's SHA-256 and HMAC-SHA256. */
public final class Sha256 {
  private Sha256() {}

  public static byte[] hash(byte[] input) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(input);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java runtime cannot run SHA-256", e);
    }
  }

  /** The HMAC of the parts, laid end to end. */
  public static byte[] hmac(byte[] key, byte[]... parts) {
    try {
      Mac hmac = Mac.getInstance("HmacSHA256");
      hmac.init(new SecretKeySpec(key, "HmacSHA256"));
      for (byte[] part : parts) {
        hmac.update(part);
      }
      return hmac.doFinal();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java runtime cannot run HMAC-SHA256", e);
    }
  }
}
