package io.s4sigma.fields.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;

/** Collects JSON text, copied or generated, up to the size that can be read again. */
final class JsonOutput extends OutputStream {
  private static final JsonFactory JSON = new JsonFactory();

  private byte[] buffer;
  private int size;

  JsonOutput(int expected) {
    buffer = new byte[Math.min(expected, JsonText.MAX_BYTES)];
  }

  /** It puts nothing between values. Flush it before a copy, to keep the order. */
  JsonGenerator generator() {
    try {
      return JSON.createGenerator(this).setRootValueSeparator(null);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void copy(byte[] bytes, int from, int to) {
    write(bytes, from, to - from);
  }

  @Override
  public void write(byte[] bytes) {
    write(bytes, 0, bytes.length);
  }

  @Override
  public void write(byte[] bytes, int from, int count) {
    reserve(count);
    System.arraycopy(bytes, from, buffer, size, count);
    size += count;
  }

  @Override
  public void write(int b) {
    reserve(1);
    buffer[size++] = (byte) b;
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
