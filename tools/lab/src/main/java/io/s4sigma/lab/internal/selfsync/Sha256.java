package io.s4sigma.lab.internal.selfsync;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The JDK's SHA-256 and HMAC-SHA256, and HKDF over them. */
public final class Sha256 {
  private Sha256() {}

  public static byte[] hash(byte[] input) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(input);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java runtime cannot run SHA-256", e);
    }
  }

  /** HKDF (RFC 5869) with no salt. Its info is the name, and then {@code more}. */
  public static byte[] hkdf(byte[] key, int length, String name, byte[] more) {
    byte[] extracted = hmac(new byte[32], key);
    ByteArrayOutputStream derived = new ByteArrayOutputStream();
    byte[] block = {};
    for (byte counter = 1; derived.size() < length; counter++) {
      block = hmac(extracted, block, name.getBytes(US_ASCII), more, new byte[] {counter});
      derived.writeBytes(block);
    }
    return Arrays.copyOf(derived.toByteArray(), length);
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
