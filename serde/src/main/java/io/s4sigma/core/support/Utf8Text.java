package io.s4sigma.core.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Optional;

/** Reads a file that a person has saved. Only keyrings may be in another encoding. */
public final class Utf8Text {
  private Utf8Text() {}

  /**
   * The text without its byte-order mark, or empty if it is not UTF-8 text. That includes any with
   * a zero byte, since UTF-16 without a mark can be valid UTF-8.
   */
  public static Optional<String> decode(byte[] bytes) {
    try {
      String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      return text.contains("\0") ? Optional.empty() : Optional.of(text.replaceFirst("^\uFEFF", ""));
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }
}
