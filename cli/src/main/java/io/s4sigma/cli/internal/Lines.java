package io.s4sigma.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream into lines of bytes, in any encoding. LF or CRLF ends a line, and a byte order mark
 * is dropped. After UTF-16's mark, each line that is valid UTF-16 is given as UTF-8.
 */
public final class Lines {
  private final InputStream in;
  private final int maxBytes;
  private final String hintWhenTooLong;
  private final byte[] buffer = new byte[1 << 16];
  private int position;
  private int limit;
  private byte[] line = new byte[256];
  private int length;
  private long number;
  private @Nullable Charset utf16;

  /** A line longer than {@code maxBytes} is refused, with the hint, before the rest is read. */
  public Lines(InputStream in, int maxBytes, String hintWhenTooLong) {
    this.in = in;
    this.maxBytes = maxBytes;
    this.hintWhenTooLong = hintWhenTooLong;
  }

  /** The number of the last line returned, from 1. */
  public long number() {
    return number;
  }

  /** The next line without its ending, or null at the end. It never waits for a later line. */
  public byte @Nullable [] next() throws IOException {
    length = 0;
    boolean mayHaveMark = number == 0;
    while (fill()) {
      add(buffer[position++]);
      if (mayHaveMark && (dropMark() || length == 3)) {
        mayHaveMark = false;
      }
      if (drop('\n')) {
        drop('\r');
        return finish();
      }
    }
    return length == 0 ? null : finish();
  }

  private boolean fill() throws IOException {
    if (position == limit) {
      position = 0;
      limit = Math.max(0, in.read(buffer));
    }
    return position < limit;
  }

  private void add(byte b) {
    // Room for CRLF in UTF-16, which is not part of the line.
    if (length - 4 >= maxBytes) {
      throw tooLong();
    }
    if (length == line.length) {
      line = Arrays.copyOf(line, (int) Math.min(2L * length, maxBytes + 4L));
    }
    line[length++] = b;
  }

  private boolean dropMark() {
    if (length == 2 && line[0] == (byte) 0xff && line[1] == (byte) 0xfe) {
      utf16 = UTF_16LE;
    } else if (length == 2 && line[0] == (byte) 0xfe && line[1] == (byte) 0xff) {
      utf16 = UTF_16BE;
    } else if (length != 3
        || line[0] != (byte) 0xef
        || line[1] != (byte) 0xbb
        || line[2] != (byte) 0xbf) {
      return false;
    }
    length = 0;
    return true;
  }

  /** Removes the character if the line ends with it. */
  private boolean drop(char c) {
    int width = utf16 == null ? 1 : 2;
    if (length < width || length % width != 0) {
      return false;
    }
    boolean ends =
        utf16 == null
            ? line[length - 1] == c
            : utf16.equals(UTF_16LE)
                ? line[length - 2] == c && line[length - 1] == 0
                : line[length - 2] == 0 && line[length - 1] == c;
    if (ends) {
      length -= width;
    }
    return ends;
  }

  private byte[] finish() {
    if (length > maxBytes) {
      throw tooLong();
    }
    number++;
    byte[] bytes = Arrays.copyOf(line, length);
    try {
      return utf16 == null
          ? bytes
          : utf16.newDecoder().decode(ByteBuffer.wrap(bytes)).toString().getBytes(UTF_8);
    } catch (CharacterCodingException notText) {
      return bytes;
    }
  }

  private Failure tooLong() {
    return Failure.usage(
        "line " + (number + 1) + " is longer than " + maxBytes + " bytes", hintWhenTooLong);
  }
}
