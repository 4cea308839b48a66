package io.s4sigma.cipher.internal;

import java.security.DigestException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * HMAC (RFC 2104) on the JDK's SHA-256, for one key of at most 64 bytes. Not thread-safe.
 *
 * <p>The JDK's own HMAC hashes both padded keys again for each message, which is a quarter of the
 * hashing for a small record. This hashes them once and copies the states, as the RFC's section 4
 * suggests.
 */
final class Hmac {
  /** SHA-256 does its work each time it has been given this much. */
  static final int BLOCK_BYTES = 64;

  private static final int HASH_BYTES = 32;

  private final PaddedKey inner;
  private final PaddedKey outer;
  private final byte[] hash = new byte[HASH_BYTES];
  private MessageDigest message;

  Hmac(byte[] key) {
    this(key, Hmac::sha256);
  }

  Hmac(byte[] key, Supplier<MessageDigest> sha256) {
    inner = new PaddedKey(key, 0x36, sha256.get());
    outer = new PaddedKey(key, 0x5C, sha256.get());
    message = inner.start();
  }

  void update(byte[] bytes, int at, int length) {
    message.update(bytes, at, length);
  }

  /** Ends a message and begins the next, which will overwrite the result. */
  byte[] finish() {
    try {
      message.digest(hash, 0, HASH_BYTES);
      MessageDigest last = outer.start();
      last.update(hash);
      last.digest(hash, 0, HASH_BYTES);
      message = inner.start();
      return hash;
    } catch (DigestException e) {
      throw new IllegalStateException("This JVM's SHA-256 does not give 32 bytes.", e);
    }
  }

  /** A digest that has hashed a padded key. */
  private static final class PaddedKey {
    private final byte[] block;
    private final MessageDigest digest;
    private boolean copies = true;

    PaddedKey(byte[] key, int pad, MessageDigest digest) {
      block = Arrays.copyOf(key, BLOCK_BYTES);
      for (int i = 0; i < BLOCK_BYTES; i++) {
        block[i] ^= (byte) pad;
      }
      this.digest = digest;
      digest.update(block);
    }

    /** A digest to go on with. The one before it must be finished. */
    MessageDigest start() {
      if (copies) {
        try {
          return (MessageDigest) digest.clone();
        } catch (CloneNotSupportedException e) {
          copies = false; // Cloning is optional for a provider.
        }
      }
      digest.reset();
      digest.update(block);
      return digest;
    }
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("This JVM's security providers lack SHA-256.", e);
    }
  }
}
