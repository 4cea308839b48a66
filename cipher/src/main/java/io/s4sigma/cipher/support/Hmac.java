package io.s4sigma.cipher.support;

import java.security.MessageDigest;
import java.util.Arrays;

/**
 * HMAC-SHA256 (RFC 2104) on the {@link Platform}'s SHA-256. The JDK's own HMAC takes its hash from
 * the first provider, however slow that is. Not thread-safe.
 */
public final class Hmac {
  /** SHA-256 does its work each time it has been given this much. */
  public static final int BLOCK_BYTES = 64;

  private final MessageDigest hash = Platform.sha256();
  private final byte[] innerKey;
  private final byte[] outerKey;

  /** Takes a key of at most one block. */
  public Hmac(byte[] key) {
    innerKey = padded(key, 0x36);
    outerKey = padded(key, 0x5C);
    hash.update(innerKey);
  }

  private static byte[] padded(byte[] key, int pad) {
    byte[] block = new byte[BLOCK_BYTES];
    Arrays.fill(block, (byte) pad);
    for (int i = 0; i < key.length; i++) {
      block[i] ^= key[i];
    }
    return block;
  }

  public void update(byte[] bytes, int at, int length) {
    hash.update(bytes, at, length);
  }

  /** Returns the MAC of all that was given, followed by these parts, and starts afresh. */
  public byte[] finish(byte[]... parts) {
    for (byte[] part : parts) {
      hash.update(part);
    }
    byte[] inner = hash.digest();
    hash.update(outerKey);
    byte[] mac = hash.digest(inner);
    hash.update(innerKey);
    return mac;
  }
}
