package io.s4sigma.cli.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.s4sigma.cli.shell.Failure;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream into lines of bytes, which need not be text. LF or CRLF ends a line, and UTF-8's
 * byte-order mark is dropped. UTF-16 is refused, since its lines cannot be cut at a byte.
 *
 * <p>If the first line has a CR, and the stream or the limit comes before any LF, then CR ends the
 * lines.
 */
public final class Lines {
  private static final String MARK = "\u00EF\u00BB\u00BF";

  /** A mark of UTF-16 or UTF-32, or two ASCII characters in UTF-16. */
  private static final Pattern WIDE_START =
      Pattern.compile("\\xFF\\xFE|(\0\0)?\\xFE\\xFF|([\t\r -~]\0){2}|(\0[\t\r -~]){2}");

  /** Room for a mark or a CR, which are not part of the line. */
  private static final int SPARE_BYTES = 4;

  private final int maxBytes;
  private final String hintWhenTooLong;
  private final byte[] buffer = new byte[1 << 16];
  private InputStream in;
  private int position;
  private int limit;
  private byte[] line = new byte[256];
  private int length;
  private long number;
  private boolean endsWithCr;
  private long firstWithCr;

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

  /** What the user should know of the CRs that were read so far. */
  public Optional<String> remark() {
    if (endsWithCr) {
      return Optional.of("the input has CR and no LF, so each CR was taken as the end of a line");
    }
    return firstWithCr == 0
        ? Optional.empty()
        : Optional.of(
            "warning: line " + firstWithCr + " has a CR inside, which was kept and ends no line");
  }

  /** The next line without its ending, or null at the end. It never waits for a later line. */
  public byte @Nullable [] next() throws IOException {
    length = 0;
    while (!isFull() && fill()) {
      byte b = buffer[position++];
      if (b == '\n' && endsWithCr) {
        throw Failure.usage(
            "line " + (number + 1) + " has an LF, but those before it end with CR",
            "give every line the same ending");
      }
      if (b == (endsWithCr ? '\r' : '\n')) {
        if (length > 0 && line[length - 1] == '\r') {
          length--;
        }
        return finish();
      }
      add(b);
      if (number == 0 && length <= 4) {
        checkStart();
      }
    }
    if (number == 0 && holdsCr()) {
      endsWithCr = true;
      unread();
      return next();
    }
    return length == 0 ? null : finish();
  }

  private boolean isFull() {
    return length - SPARE_BYTES >= maxBytes;
  }

  private boolean holdsCr() {
    for (int at = 0; at < length; at++) {
      if (line[at] == '\r') {
        return true;
      }
    }
    return false;
  }

  /** Puts the line and the buffer back. A terminal is not asked again after its end. */
  private void unread() {
    byte[] again = Arrays.copyOf(line, length + limit - position);
    System.arraycopy(buffer, position, again, length, limit - position);
    in =
        new SequenceInputStream(
            new ByteArrayInputStream(again), isFull() ? in : InputStream.nullInputStream());
    position = limit;
  }

  private boolean fill() throws IOException {
    if (position == limit) {
      position = 0;
      limit = Math.max(0, in.read(buffer));
    }
    return position < limit;
  }

  private void add(byte b) {
    if (length == line.length) {
      line = Arrays.copyOf(line, (int) Math.min(2L * length, (long) maxBytes + SPARE_BYTES));
    }
    line[length++] = b;
  }

  private void checkStart() {
    String start = new String(line, 0, length, ISO_8859_1);
    if (start.equals(MARK)) {
      length = 0;
    } else if (WIDE_START.matcher(start).matches()) {
      // Kafka's console producer shows no hint, so the fix is part of the cause.
      throw Failure.usage("the input starts as UTF-16 or UTF-32 does; save it as UTF-8", "");
    }
  }

  private byte[] finish() {
    if (length > maxBytes) {
      throw Failure.usage(
          "line " + (number + 1) + " is longer than " + maxBytes + " bytes", hintWhenTooLong);
    }
    number++;
    if (firstWithCr == 0 && holdsCr()) {
      firstWithCr = number;
    }
    return Arrays.copyOf(line, length);
  }
}
