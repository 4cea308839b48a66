package io.s4sigma.fields.encoding;

import java.util.Arrays;

/** Writes the primitives of the field encoding, up to a limit. */
final class ByteSink {
  private final String what;
  private final int limit;
  private byte[] buffer = new byte[64];
  private int size;

  /** {@code what} names the content in the error for passing {@code limit} bytes. */
  ByteSink(String what, int limit) {
    this.what = what;
    this.limit = limit;
  }

  void u8(int value) {
    reserve(1);
    buffer[size++] = (byte) value;
  }

  void flag(boolean value) {
    u8(value ? 1 : 0);
  }

  /** The low {@code width} bytes, big-endian. */
  void fixed(long bits, int width) {
    for (int shift = 8 * (width - 1); shift >= 0; shift -= 8) {
      u8((int) (bits >>> shift));
    }
  }

  void unsigned(long value) {
    long rest = value;
    while ((rest & ~0x7FL) != 0) {
      u8((int) rest | 0x80);
      rest >>>= 7;
    }
    u8((int) rest);
  }

  void signed(long value) {
    unsigned((value << 1) ^ (value >> 63));
  }

  void raw(byte[] bytes) {
    reserve(bytes.length);
    System.arraycopy(bytes, 0, buffer, size, bytes.length);
    size += bytes.length;
  }

  void bytes(byte[] bytes) {
    unsigned(bytes.length);
    raw(bytes);
  }

  void text(String text) {
    requireRoom(text.length());
    bytes(Utf8.encode(text));
  }

  byte[] toByteArray() {
    return Arrays.copyOf(buffer, size);
  }

  private void reserve(int count) {
    requireRoom(count);
    if (count > buffer.length - size) {
      buffer = Arrays.copyOf(buffer, Math.min(limit, Math.max(size + count, 2 * buffer.length)));
    }
  }

  private void requireRoom(int count) {
    if (count > limit - size) {
      throw new Limits.TooLarge(
          "The " + what + " takes more than " + limit + " bytes. Name smaller fields inside it.");
    }
  }
}
