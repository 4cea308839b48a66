package io.s4sigma.cipher.internal.zstd;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.support.Platform;

/** A Zstandard dictionary (RFC 8878, section 5), or none. It is as secret as plaintext. */
public final class Dictionary {
  /** Stands for no dictionary. Its bytes and its digest are empty. */
  public static final Dictionary NONE = new Dictionary(new byte[0], new byte[0]);

  private static final int MAGIC = 0xEC30A437;

  final byte[] bytes;
  final byte[] digest;

  private Dictionary(byte[] bytes, byte[] digest) {
    this.bytes = bytes;
    this.digest = digest;
  }

  /** Checks the magic, the id and the size, but not the tables, for which zstd is needed. */
  public static Dictionary of(byte[] given) {
    if (given.length > Layout.MAX_DICTIONARY_BYTES) {
      throw new IllegalArgumentException(
          "The dictionary has " + given.length + " bytes, and the limit is 128 KiB.");
    }
    byte[] bytes = given.clone();
    if (bytes.length < 8 || (int) Bytes.word(bytes, 0) != MAGIC) {
      throw new IllegalArgumentException("The dictionary does not start as one of zstd's does.");
    }
    if (Bytes.word(bytes, 0) >>> 32 == 0) {
      throw new IllegalArgumentException("The dictionary's id is zero, which zstd reserves.");
    }
    return new Dictionary(bytes, Platform.sha256().digest(bytes));
  }

  /** Its SHA-256. */
  public byte[] digest() {
    return digest.clone();
  }
}
