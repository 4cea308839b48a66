package io.s4sigma.cipher.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import javax.crypto.Mac;

/** HKDF-SHA256 (RFC 5869) with no salt, which JDK 17 does not have. */
public final class Hkdf {
  private static final int HASH_BYTES = 32;

  private Hkdf() {}

  public static byte[] derive(byte[] secret, String info, int length) {
    return derive(secret, info.getBytes(UTF_8), length);
  }

  public static byte[] derive(byte[] secret, byte[] info, int length) {
    byte[] extracted = Platform.hmac(new byte[HASH_BYTES]).doFinal(secret);
    Mac expand = Platform.hmac(extracted);
    byte[] out = new byte[length];
    byte[] block = new byte[0];
    for (int at = 0; at < length; at += HASH_BYTES) {
      expand.update(block);
      Arrays.fill(block, (byte) 0);
      expand.update(info);
      expand.update((byte) (at / HASH_BYTES + 1));
      block = expand.doFinal();
      System.arraycopy(block, 0, out, at, Math.min(HASH_BYTES, length - at));
    }
    Arrays.fill(block, (byte) 0);
    Arrays.fill(extracted, (byte) 0);
    return out;
  }
}
