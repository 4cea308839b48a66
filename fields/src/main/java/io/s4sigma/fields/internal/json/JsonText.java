package io.s4sigma.fields.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.fields.encoding.Limits;
import java.io.IOException;
import java.util.Arrays;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** One JSON value in UTF-8, at its place among a record's bytes. */
public final class JsonText {
  static final int MAX_BYTES = 64 << 20;
  private static final int MAX_NESTING = 1000;

  // Strings and numbers that are passed over cost nothing, and the others have limits of ours.
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(MAX_NESTING)
                  .maxStringLength(MAX_BYTES)
                  .maxNumberLength(MAX_BYTES)
                  .build())
          .build();

  /** Reads from a parser that stands at the value's first token. */
  interface Reading<T extends @Nullable Object> {
    T from(JsonParser parser) throws IOException;
  }

  final byte[] bytes;
  final int from;
  final int to;

  JsonText(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.from = from;
    this.to = to;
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
    while (at < value.length && " \t\r\n".indexOf(value[at]) >= 0) {
      at++;
    }
    // After a zero byte Jackson would take it for UTF-16, and give no offsets of bytes.
    boolean starts = at + 1 < value.length && "{[n".indexOf(value[at]) >= 0 && value[at + 1] != 0;
    return starts ? new JsonText(value, at, value.length) : null;
  }

  /** Tells JSON from binary data that only starts like it. */
  public boolean isJson() {
    try (JsonParser parser = JSON.createParser(bytes, from, to - from)) {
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
    try (JsonParser parser = JSON.createParser(bytes, from, to - from)) {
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
      throw new DataException(
          "The value is not JSON in UTF-8, near byte " + (from + stop) + ". Check what wrote it.");
    }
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
    return new JsonText(bytes, start, end(parser.skipChildren()));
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
