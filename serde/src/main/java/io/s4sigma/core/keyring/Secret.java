package io.s4sigma.core.keyring;

import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import io.s4sigma.cipher.support.Hkdf;
import io.s4sigma.cipher.support.Hmac;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** 32 secret bytes: a key, or the secret for foreign-key joins. */
public final class Secret {
  private static final int BYTES = 32;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Format format;
  private final boolean needsDictionary;
  private final byte[] bytes;

  private Secret(Format format, boolean needsDictionary, byte[] bytes) {
    this.format = format;
    this.needsDictionary = needsDictionary;
    this.bytes = bytes;
  }

  /** A secret without a prefix: a join secret, or a key for format 1. */
  public static Secret random() {
    return random(Format.V1);
  }

  public static Secret random(Format format) {
    return random(format, false);
  }

  public static Secret random(Format format, boolean needsDictionary) {
    if (needsDictionary && !format.compresses()) {
      throw new IllegalArgumentException("Format " + format.version() + " has no dictionaries.");
    }
    byte[] bytes = new byte[BYTES];
    RANDOM.nextBytes(bytes);
    return new Secret(format, needsDictionary, bytes);
  }

  /**
   * Reads any prefix and Base64, with any space around it.
   *
   * @throws KeyringException whose message goes on from a subject, as in "is not Base64"
   */
  public static Secret parse(String text) {
    String word = KeyringText.strip(text);
    String prefix = word.substring(0, word.indexOf('-') + 1);
    for (Format format : Format.values()) {
      boolean bare = prefix.equalsIgnoreCase(format.keyPrefix(false));
      if (bare || prefix.equalsIgnoreCase(format.keyPrefix(true))) {
        return new Secret(format, !bare, decode(word.substring(prefix.length())));
      }
    }
    if (prefix.equalsIgnoreCase(RecordKeySecret.PREFIX)) {
      throw new KeyringException("is a record-key secret, which belongs in a 'record-keys' line");
    }
    // What stands before the dash is no prefix, and decoding says what is wrong with it.
    return new Secret(Format.V1, false, decode(word));
  }

  private static byte[] decode(String base64) {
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
    return bytes;
  }

  /** The format that it is a key for, as its prefix says. */
  public Format format() {
    return format;
  }

  /** Whether a dictionary is part of the key, as its prefix says. */
  public boolean needsDictionary() {
    return needsDictionary;
  }

  /** What its text starts with, which is no secret. A join secret has none. */
  public String prefix() {
    return format.keyPrefix(needsDictionary);
  }

  /** The key, of a secret that has no dictionary. */
  public S4Key toKey() {
    return toKey(null);
  }

  S4Key toKey(@Nullable KeyDictionary dictionary) {
    if ((dictionary != null) != needsDictionary) {
      throw new IllegalArgumentException("A secret takes a dictionary only if its prefix says so.");
    }
    return S4Key.inFormat(format, bytes, dictionary == null ? null : dictionary.forKeys);
  }

  RecordKeyCipher toRecordKeyCipher() {
    return new RecordKeyCipher(bytes);
  }

  /** The secret for foreign-key joins that goes with this key when it is given as s4.key. */
  public Secret deriveJoinSecret() {
    return new Secret(Format.V1, false, Hkdf.derive(bytes, "s4sigma/1 join", BYTES));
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
    return prefix() + Base64.getEncoder().encodeToString(bytes);
  }

  @Override
  public String toString() {
    return "[secret]";
  }
}
