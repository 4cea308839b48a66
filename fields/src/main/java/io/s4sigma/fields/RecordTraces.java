package io.s4sigma.fields;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.s4sigma.cipher.format.Layout;
import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.sealing.FieldDecryption;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Finds the starts of records, as bytes or in Base64, in a value of any kind. */
final class RecordTraces {
  /** Each is long enough to hold the key id. */
  private static final Pattern START =
      Pattern.compile("(?s)\\xF5S4.{10}|" + FieldDecryption.MAGIC + "[A-Za-z0-9+/]{16}");

  private RecordTraces() {}

  /**
   * False if no field is sealed: none starts as a record, and no schema says that a null is one.
   */
  static boolean any(byte[] value) {
    String bytes = new String(value, ISO_8859_1);
    return Stream.of("\u00F5S4", FieldDecryption.MAGIC, FieldCodec.TYPE_PARAMETER)
        .anyMatch(bytes::contains);
  }

  /** The key id of each, whether or not it is a record. */
  static LongStream keyIds(byte[] value) {
    return START
        .matcher(new String(value, ISO_8859_1))
        .results()
        .map(MatchResult::group)
        .map(
            start ->
                start.startsWith(FieldDecryption.MAGIC)
                    ? Base64.getDecoder().decode(start)
                    : start.getBytes(ISO_8859_1))
        .mapToLong(start -> ByteBuffer.wrap(start).getLong(Layout.KEY_ID_AT));
  }
}
