package io.s4sigma.core.people;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cipher.support.Hmac;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.UUID;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * What a person is known by. It is always text that fits on a line, so that whatever a writer took
 * for a name can be given to {@code s4 people erase}. It cannot be printed.
 */
public final class PersonName {
  public static final int MAX_BYTES = 1024;

  private final byte[] utf8;

  private PersonName(byte[] utf8) {
    this.utf8 = utf8;
  }

  /**
   * Takes text, a whole number, a UUID, or bytes in UTF-8.
   *
   * @throws IllegalArgumentException whose message goes on from "The name", and does not show it
   */
  public static PersonName of(@Nullable Object given) {
    String text = withoutOuterSpaces(text(given));
    if (text.isEmpty()) {
      throw new IllegalArgumentException("is empty");
    }
    if (text.length() > MAX_BYTES) {
      throw tooLong();
    }
    for (int at = 0; at < text.length(); ) {
      int point = text.codePointAt(at);
      // Half of a surrogate pair would be encoded as a question mark, which is another name.
      if (Character.isISOControl(point)
          || point == 0xFEFF
          || Character.getType(point) == Character.SURROGATE) {
        throw new IllegalArgumentException("has a control character or another that is not text");
      }
      at += Character.charCount(point);
    }
    byte[] utf8 = text.getBytes(UTF_8);
    if (utf8.length > MAX_BYTES) {
      throw tooLong();
    }
    return new PersonName(utf8);
  }

  private static String text(@Nullable Object given) {
    if (given == null) {
      throw new IllegalArgumentException("is missing");
    } else if (given instanceof CharSequence
        || given instanceof Long
        || given instanceof Integer
        || given instanceof Short
        || given instanceof Byte
        || given instanceof BigInteger
        || given instanceof UUID) {
      return given.toString();
    } else if (given instanceof byte[] bytes) {
      return decoded(ByteBuffer.wrap(bytes));
    } else if (given instanceof Bytes bytes) {
      return decoded(ByteBuffer.wrap(bytes.get()));
    } else if (given instanceof ByteBuffer bytes) {
      return decoded(bytes.duplicate());
    }
    throw new IllegalArgumentException(
        "is a " + given.getClass().getName() + ", not text, a whole number or a UUID");
  }

  private static String decoded(ByteBuffer bytes) {
    try {
      return UTF_8.newDecoder().decode(bytes).toString();
    } catch (CharacterCodingException e) {
      throw new IllegalArgumentException("is not UTF-8 text");
    }
  }

  /** Only U+0020, since languages disagree on what else is a space. */
  private static String withoutOuterSpaces(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && text.charAt(from) == ' ') {
      from++;
    }
    while (from < to && text.charAt(to - 1) == ' ') {
      to--;
    }
    return text.substring(from, to);
  }

  private static IllegalArgumentException tooLong() {
    return new IllegalArgumentException("is longer than " + MAX_BYTES + " bytes");
  }

  /** What a store holds in place of the name. */
  public byte[] digest(Hmac underNameKey) {
    return underNameKey.finish(utf8);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PersonName name && Arrays.equals(utf8, name.utf8);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(utf8);
  }

  @Override
  public String toString() {
    return "PersonName(hidden)";
  }
}
