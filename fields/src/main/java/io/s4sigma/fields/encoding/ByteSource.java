package io.s4sigma.fields.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import org.apache.kafka.connect.errors.DataException;

/** Reads what {@link ByteSink} writes. The bytes are plaintext, so no error quotes them. */
final class ByteSource {
  private final byte[] bytes;
  private int at;

  ByteSource(byte[] bytes) {
    this.bytes = bytes;
  }

  static DataException malformed(String fault) {
    return new DataException(
        "The field encoding is malformed: "
            + fault
            + ". Check the program that wrote it against docs/reference/format.md.");
  }

  int u8() {
    if (at == bytes.length) {
      throw malformed("it ends early");
    }
    return bytes[at++] & 0xFF;
  }

  boolean flag() {
    int value = u8();
    if (value > 1) {
      throw malformed("a boolean is neither 0 nor 1");
    }
    return value == 1;
  }

  long fixed(int width) {
    long bits = 0;
    for (int i = 0; i < width; i++) {
      bits = (bits << 8) | u8();
    }
    return bits;
  }

  /** A signed number that must fit in {@code width} bits. */
  long signed(int width) {
    long zigzag = unsigned();
    if (width < Long.SIZE && zigzag >>> width != 0) {
      throw malformed("a number is too large for its type");
    }
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  /** A number of items. Each takes a byte or more, so a short input cannot claim much memory. */
  int count() {
    long count = unsigned();
    if (count < 0 || count > bytes.length - at) {
      throw malformed("a length runs past the end");
    }
    return (int) count;
  }

  byte[] bytes() {
    int length = count();
    at += length;
    return Arrays.copyOfRange(bytes, at - length, at);
  }

  String text() {
    int length = count();
    at += length;
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes, at - length, length)).toString();
    } catch (CharacterCodingException e) {
      throw malformed("a text is not UTF-8");
    }
  }

  void requireEnd() {
    if (at != bytes.length) {
      throw malformed("bytes follow its end");
    }
  }

  private long unsigned() {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      int next = u8();
      if (shift == 63 && next > 1) {
        throw malformed("a number has more than 64 bits");
      }
      value |= (long) (next & 0x7F) << shift;
      if (next < 0x80) {
        return value;
      }
    }
  }
}
