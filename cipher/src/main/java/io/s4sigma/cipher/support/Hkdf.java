package io.s4sigma.cipher.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** HKDF-SHA256 (RFC 5869) with no salt, which JDK 17 does not have. */
public final class Hkdf {
  private static final int HASH_BYTES = 32;

  private Hkdf() {}

  public static byte[] derive(byte[] secret, String info, int length) {
    return derive(secret, info.getBytes(UTF_8), length);
  }

  public static byte[] derive(byte[] secret, byte[] info, int length) {
    byte[] extracted = new Hmac(new byte[HASH_BYTES]).finish(secret);
    Hmac expand = new Hmac(extracted);
    byte[] out = new byte[length];
    byte[] block = new byte[0];
    for (int at = 0; at < length; at += HASH_BYTES) {
      byte[] before = block;
      block = expand.finish(before, info, new byte[] {(byte) (at / HASH_BYTES + 1)});
      Arrays.fill(before, (byte) 0);
      System.arraycopy(block, 0, out, at, Math.min(HASH_BYTES, length - at));
    }
    Arrays.fill(block, (byte) 0);
    Arrays.fill(extracted, (byte) 0);
    return out;
  }
}
