package io.s4sigma.cli.records;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.KeySeparator;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.jspecify.annotations.Nullable;

/** Cuts a line into headers, a record key and a value. No error quotes any of it. */
final class LineParser {
  /** What Kafka's console consumer prints, and so does ours. */
  static final String NO_HEADERS = "NO_HEADERS";

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Parts(List<Header> headers, byte @Nullable [] key, byte @Nullable [] value) {}

  /** What stands after the last header, between two, and after a name. */
  record HeaderSyntax(KeySeparator end, KeySeparator between, KeySeparator afterName) {
    /** Whether a line would be cut inside a separator that is looked for later. */
    boolean isAmbiguous() {
      return end.split(between.bytes()) != null
          || end.split(afterName.bytes()) != null
          || between.split(afterName.bytes()) != null;
    }
  }

  private final @Nullable HeaderSyntax syntax;
  private final @Nullable KeySeparator afterKey;
  private final byte @Nullable [] nullMarker;

  LineParser(
      @Nullable HeaderSyntax syntax,
      @Nullable KeySeparator afterKey,
      byte @Nullable [] nullMarker) {
    this.syntax = syntax;
    this.afterKey = afterKey;
    this.nullMarker = nullMarker;
  }

  boolean readsKeys() {
    return afterKey != null;
  }

  boolean readsHeaders() {
    return syntax != null;
  }

  /** Null for a blank line where it can be no record: it lacks a separator, or has no fields. */
  @Nullable Parts parse(byte[] line, boolean byField) {
    if (byField && orNull(line) != null && isBlank(line)) {
      return null;
    }
    List<Header> headers = List.of();
    byte[] rest = line;
    if (syntax != null) {
      KeySeparator.Parts parts = syntax.end.split(line);
      if (parts == null) {
        return blank(line, "it has no headers delimiter", "--headers-delimiter");
      }
      headers = headers(parts.key(), syntax);
      rest = parts.value();
    }
    if (afterKey == null) {
      return new Parts(headers, null, orNull(rest));
    }
    KeySeparator.Parts parts = afterKey.split(rest);
    return parts == null
        ? blank(line, "it has no key separator", "--key-separator")
        : new Parts(headers, orNull(parts.key()), orNull(parts.value()));
  }

  private static @Nullable Parts blank(byte[] line, String otherwise, String option) {
    if (isBlank(line)) {
      return null;
    }
    throw Failure.usage(otherwise, "check the line and " + option);
  }

  private List<Header> headers(byte[] all, HeaderSyntax syntax) {
    List<Header> headers = new ArrayList<>();
    if (all.length == 0 || orNull(all) == null || Arrays.equals(all, NO_HEADERS.getBytes(UTF_8))) {
      return headers;
    }
    for (byte[] header : syntax.between.splitAll(all)) {
      KeySeparator.Parts parts = syntax.afterName.split(header);
      if (parts == null) {
        throw Failure.usage(
            "its header " + (headers.size() + 1) + " is not a name and a value",
            "check the line, --headers-separator and --headers-key-separator");
      }
      headers.add(new RecordHeader(name(parts.key()), orNull(parts.value())));
    }
    return headers;
  }

  private static String name(byte[] bytes) {
    String name;
    try {
      name = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      throw Failure.notUtf8("the name of a header");
    }
    if (!name.equals(name.strip())) {
      // It would not be the name that is to be sealed.
      throw Failure.usage(
          "the name of a header starts or ends with a space",
          "remove the space, or make it a part of --headers-separator");
    }
    return name;
  }

  private static boolean isBlank(byte[] line) {
    return new String(line, ISO_8859_1).isBlank();
  }

  private byte @Nullable [] orNull(byte[] bytes) {
    return Arrays.equals(bytes, nullMarker) ? null : bytes;
  }
}
