package io.s4sigma.core.keyring;

import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.support.Hkdf;
import io.s4sigma.cipher.support.Hmac;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** 32 secret bytes: a key, or the secret for foreign-key joins. */
public final class Secret {
  private static final int BYTES = 32;
  private static final SecureRandom RANDOM = new SecureRandom();

  /** What a key is for, as the prefix of its text says. A join secret has no prefix. */
  public enum Kind {
    FORMAT_1(""),
    FORMAT_2("S4K2-"),
    FORMAT_2_DICTIONARY("S4K2D-");

    private final String prefix;

    Kind(String prefix) {
      this.prefix = prefix;
    }

    private static Kind of(String text) {
      String prefix = text.substring(0, text.indexOf('-') + 1);
      return Stream.of(values())
          .filter(kind -> kind.prefix.equalsIgnoreCase(prefix))
          .findAny()
          .orElse(FORMAT_1);
    }
  }

  private final Kind kind;
  private final byte[] bytes;

  private Secret(Kind kind, byte[] bytes) {
    this.kind = kind;
    this.bytes = bytes;
  }

  /** A join secret, or a key for format 1. */
  public static Secret random() {
    return random(Kind.FORMAT_1);
  }

  public static Secret random(Kind kind) {
    byte[] bytes = new byte[BYTES];
    RANDOM.nextBytes(bytes);
    return new Secret(kind, bytes);
  }

  /**
   * Reads any prefix and Base64, with any space around it.
   *
   * @throws KeyringException whose message goes on from a subject, as in "is not Base64"
   */
  public static Secret parse(String text) {
    String word = KeyringText.strip(text);
    Kind kind = Kind.of(word);
    String base64 = word.substring(kind.prefix.length());
    if (base64.startsWith("${")) {
      throw new KeyringException("is a ${...} reference that no ConfigProvider resolved");
    }
    if (base64.startsWith("\"") || base64.startsWith("'")) {
      throw new KeyringException("has quotes around it");
    }
    if (base64.matches("\\p{XDigit}{64}")) {
      throw new KeyringException("is in hex, not Base64");
    }
    byte[] bytes;
    try {
      bytes = Base64.getDecoder().decode(base64);
    } catch (IllegalArgumentException e) {
      // The decoder's message quotes a character of the secret.
      throw new KeyringException("is not Base64");
    }
    if (bytes.length != BYTES) {
      throw new KeyringException("has " + bytes.length + " bytes, not 32");
    }
    return new Secret(kind, bytes);
  }

  public Kind kind() {
    return kind;
  }

  /** The key, of a secret that has no dictionary. */
  public S4Key toKey() {
    return toKey(null);
  }

  S4Key toKey(@Nullable KeyDictionary dictionary) {
    if ((dictionary != null) != (kind == Kind.FORMAT_2_DICTIONARY)) {
      throw new IllegalArgumentException("An S4K2D- secret takes a dictionary, and no other does.");
    }
    if (dictionary != null) {
      return S4Key.format2(bytes, dictionary.forKeys);
    }
    return kind == Kind.FORMAT_1 ? S4Key.of(bytes) : S4Key.format2(bytes);
  }

  /** The secret for foreign-key joins that goes with this key when it is given as s4.key. */
  public Secret deriveJoinSecret() {
    return new Secret(Kind.FORMAT_1, Hkdf.derive(bytes, "s4sigma/1 join", BYTES));
  }

  /** HMAC-SHA256 under this secret. */
  public byte[] digest(byte[] message) {
    return new Hmac(bytes).finish(message);
  }

  public boolean sameAs(Secret other) {
    return MessageDigest.isEqual(bytes, other.bytes);
  }

  /** The secret itself, to be written into a keyring and nowhere else. */
  public String reveal() {
    return kind.prefix + Base64.getEncoder().encodeToString(bytes);
  }

  @Override
  public String toString() {
    return "[secret]";
  }
}
