package io.s4sigma.fields.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.fields.encoding.JsonParsers;
import io.s4sigma.fields.encoding.Limits;
import io.s4sigma.fields.encoding.Utf8;
import java.io.IOException;
import java.util.Arrays;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** One JSON value in UTF-8, at its place among a record's bytes. */
public final class JsonText {
  static final int MAX_BYTES = 64 << 20;
  private static final int MAX_NESTING = 1000;

  // Strings and numbers that are passed over cost nothing, and the others have limits of ours.
  private static final JsonParsers JSON =
      new JsonParsers(
          StreamReadConstraints.builder()
              .maxNestingDepth(MAX_NESTING)
              .maxStringLength(MAX_BYTES)
              .maxNumberLength(MAX_BYTES)
              .build());

  /** Reads from a parser that stands at the value's first token. */
  interface Reading<T extends @Nullable Object> {
    T from(JsonParser parser) throws IOException;
  }

  final byte[] bytes;
  final int from;
  final int to;

  /** What a parser gets in place of the bytes, or null if the document is all UTF-8. */
  private final byte @Nullable [] masked;

  private JsonText(byte[] bytes, int from, int to, byte @Nullable [] masked) {
    this.bytes = bytes;
    this.from = from;
    this.to = to;
    this.masked = masked;
  }

  /** What follows any framing, byte-order mark and space, or null if no document starts so. */
  public static @Nullable JsonText in(byte[] value) {
    int at = Layout.prefixBytes(value);
    if (value.length > at + 3
        && value[at] == (byte) 0xEF
        && value[at + 1] == (byte) 0xBB
        && value[at + 2] == (byte) 0xBF) {
      at += 3;
    }
    at = afterSpace(value, at);
    // After a zero byte Jackson would take it for UTF-16, and give no offsets of bytes.
    boolean starts = at + 1 < value.length && "{[n".indexOf(value[at]) >= 0 && value[at + 1] != 0;
    if (!starts) {
      return null;
    }
    // One that is too large is refused when it is read.
    boolean asItIs = value.length > MAX_BYTES || Utf8.end(value, at, value.length) == value.length;
    return new JsonText(value, at, value.length, asItIs ? null : LaxUtf8.masked(value, at));
  }

  static int afterSpace(byte[] bytes, int from) {
    int at = from;
    while (at < bytes.length && " \t\r\n".indexOf(bytes[at]) >= 0) {
      at++;
    }
    return at;
  }

  /** For a writer. A reader passes over some faults, since {@link LaxUtf8 they were stored}. */
  public void requireUtf8() {
    requireUtf8(from, to);
  }

  /** The same for the value that started there, and whose last token the parser is at. */
  void requireUtf8(int start, JsonParser parser) throws IOException {
    if (masked != null) {
      requireUtf8(start, end(parser));
    }
  }

  private void requireUtf8(int start, int end) {
    int stop = masked == null ? end : Utf8.end(bytes, start, end);
    if (stop < end) {
      throw notJson(stop);
    }
  }

  private JsonParser parser() throws IOException {
    return JSON.over(masked != null ? masked : bytes, from, to);
  }

  /** Tells JSON from binary data that only starts like it. */
  public boolean isJson() {
    try (JsonParser parser = parser()) {
      parser.nextToken();
      return parser.skipChildren().nextToken() == null;
    } catch (IOException e) {
      return e instanceof StreamConstraintsException;
    }
  }

  /** Jackson's exceptions quote the text, so none is kept as a cause. */
  <T extends @Nullable Object> T read(Reading<T> reading) {
    if (bytes.length > MAX_BYTES) {
      throw tooLarge();
    }
    long stop = 0;
    try (JsonParser parser = parser()) {
      try {
        parser.nextToken();
        return reading.from(parser);
      } catch (IOException e) {
        stop = parser.currentLocation().getByteOffset();
        throw e;
      }
    } catch (StreamConstraintsException e) {
      throw new DataException(
          "The JSON is nested more than "
              + MAX_NESTING
              + " levels deep, or has a name of more than 50000 bytes. Encrypt the whole value.");
    } catch (IOException e) {
      throw notJson(from + stop);
    }
  }

  private static DataException notJson(long near) {
    return new DataException(
        "The value is not JSON in UTF-8, near byte " + near + ". Check what wrote it.");
  }

  boolean isNull() {
    return bytes[from] == 'n';
  }

  byte[] toByteArray() {
    return Arrays.copyOfRange(bytes, from, to);
  }

  /** Where the parser's token starts. */
  int start(JsonParser parser) {
    return from + (int) parser.currentTokenLocation().getByteOffset();
  }

  /** Where the parser's token ends. */
  int end(JsonParser parser) throws IOException {
    parser.finishToken();
    return from + (int) parser.currentLocation().getByteOffset();
  }

  /** Passes over the value at the parser's token. */
  JsonText skip(JsonParser parser) throws IOException {
    int start = start(parser);
    return new JsonText(bytes, start, end(parser.skipChildren()), masked);
  }

  static void requireEnd(JsonParser parser) throws IOException {
    if (parser.nextToken() != null) {
      throw new DataException("More follows the JSON document. Send one in each record.");
    }
  }

  static DataException tooLarge() {
    return new Limits.TooLarge(
        "The JSON takes more than "
            + (MAX_BYTES >> 20)
            + " MiB, with its fields encrypted or without. Split the value.");
  }
}
