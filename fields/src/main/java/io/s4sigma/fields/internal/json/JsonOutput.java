package io.s4sigma.fields.internal.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.util.Arrays;

/** Collects JSON text, copied or new, up to the size that can be read again. */
final class JsonOutput {
  private byte[] buffer;
  private int size;

  JsonOutput(int expected) {
    buffer = new byte[Math.min(expected, JsonText.MAX_BYTES)];
  }

  void copy(byte[] bytes, int from, int to) {
    reserve(to - from);
    System.arraycopy(bytes, from, buffer, size, to - from);
    size += to - from;
  }

  void copy(byte[] bytes) {
    copy(bytes, 0, bytes.length);
  }

  void put(char ascii) {
    reserve(1);
    buffer[size++] = (byte) ascii;
  }

  void put(String ascii) {
    copy(ascii.getBytes(ISO_8859_1));
  }

  void string(String text) {
    quoted(JsonStringEncoder.getInstance().quoteAsUTF8(text));
  }

  void quoted(byte[] escaped) {
    put('"');
    copy(escaped);
    put('"');
  }

  byte[] toByteArray() {
    return Arrays.copyOf(buffer, size);
  }

  private void reserve(int count) {
    if (count > JsonText.MAX_BYTES - size) {
      throw JsonText.tooLarge();
    } else if (count > buffer.length - size) {
      int wanted = Math.max(size + count, 2 * buffer.length);
      buffer = Arrays.copyOf(buffer, Math.min(JsonText.MAX_BYTES, wanted));
    }
  }
}
