package io.s4sigma.cipher.internal.primitives;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Layout;

/** A record's tag: a MAC over the record, its context and the context's length. Not thread-safe. */
public abstract sealed class Tag permits HmacTag, Pmac {
  private static final byte[] PREFIX_ITEM = {1, 0, 0, 0, Layout.PREFIX_BYTES};

  private final byte[] contextLength = new byte[4];

  /** How many bytes of the present record, from its magic, the MAC has had. */
  int taken;

  public static Tag of(Format format, byte[] key) {
    return switch (format) {
      case V1 -> new HmacTag(key);
      case V2, V3 -> new Pmac(key);
    };
  }

  abstract void update(byte[] bytes, int at, int length);

  /** Returns the MAC, which is valid until the next call, and starts afresh. */
  abstract byte[] finish();

  /**
   * Offers a record that is written up to {@code writtenTo}, to a MAC whose work the processor can
   * overlap with the cipher's. {@link #write} does the rest.
   */
  public void catchUp(byte[] record, int magicAt, int writtenTo) {}

  /** Writes the tag at {@code tagAt}. */
  public final void write(byte[] record, int magicAt, int tagAt, boolean prefixed, byte[] items) {
    byte[] tag = compute(record, magicAt, tagAt, prefixed, items);
    Bytes.putWord(record, tagAt, Bytes.word(tag, 0));
    Bytes.putWord(record, tagAt + 8, Bytes.word(tag, 8));
  }

  /** Compares with the tag at {@code tagAt}, in constant time. */
  public final boolean matches(
      byte[] record, int magicAt, int tagAt, boolean prefixed, byte[] items) {
    byte[] tag = compute(record, magicAt, tagAt, prefixed, items);
    long low = Bytes.word(tag, 0) ^ Bytes.word(record, tagAt);
    long high = Bytes.word(tag, 8) ^ Bytes.word(record, tagAt + 8);
    return (low | high) == 0;
  }

  private byte[] compute(byte[] record, int magicAt, int tagAt, boolean prefixed, byte[] items) {
    update(record, magicAt + taken, tagAt - magicAt - taken);
    taken = 0;
    int length = items.length;
    if (prefixed) {
      update(PREFIX_ITEM, 0, PREFIX_ITEM.length);
      update(record, magicAt - Layout.PREFIX_BYTES, Layout.PREFIX_BYTES);
      length += PREFIX_ITEM.length + Layout.PREFIX_BYTES;
    }
    if (items.length > 0) {
      update(items, 0, items.length);
    }
    Bytes.putInt(contextLength, 0, length);
    update(contextLength, 0, contextLength.length);
    return finish();
  }
}
