package io.s4sigma.cipher.internal;

import javax.crypto.Mac;

/** A record's tag: HMAC-SHA256 over the record, its context and the context's length. */
final class Tag {
  private static final byte[] PREFIX_ITEM = {1, 0, 0, 0, Layout.PREFIX_BYTES};

  private final Mac mac;
  private final byte[] contextLength = new byte[4];

  Tag(byte[] key) {
    mac = Hkdf.hmac(key);
  }

  /** Writes the tag at {@code tagAt}. */
  void write(byte[] record, int magicAt, int tagAt, boolean prefixed, byte[] items) {
    byte[] tag = compute(record, magicAt, tagAt, prefixed, items);
    System.arraycopy(tag, 0, record, tagAt, Layout.TAG_BYTES);
  }

  /** Compares with the tag at {@code tagAt}, in constant time. */
  boolean matches(byte[] record, int magicAt, int tagAt, boolean prefixed, byte[] items) {
    byte[] tag = compute(record, magicAt, tagAt, prefixed, items);
    long low = Bytes.word(tag, 0) ^ Bytes.word(record, tagAt);
    long high = Bytes.word(tag, 8) ^ Bytes.word(record, tagAt + 8);
    return (low | high) == 0;
  }

  private byte[] compute(byte[] record, int magicAt, int tagAt, boolean prefixed, byte[] items) {
    mac.update(record, magicAt, tagAt - magicAt);
    int length = items.length;
    if (prefixed) {
      mac.update(PREFIX_ITEM);
      mac.update(record, magicAt - Layout.PREFIX_BYTES, Layout.PREFIX_BYTES);
      length += PREFIX_ITEM.length + Layout.PREFIX_BYTES;
    }
    if (items.length > 0) {
      mac.update(items);
    }
    Bytes.putInt(contextLength, 0, length);
    return mac.doFinal(contextLength);
  }
}
