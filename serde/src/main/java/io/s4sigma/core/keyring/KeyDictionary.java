package io.s4sigma.core.keyring;

import io.s4sigma.cipher.S4Dictionary;
import java.security.MessageDigest;
import java.util.Base64;

/** A dictionary as a keyring holds it. It has pieces of real records, so it is never shown. */
public final class KeyDictionary {
  final S4Dictionary forKeys;
  private final byte[] bytes;

  private KeyDictionary(byte[] bytes) {
    this.forKeys = S4Dictionary.of(bytes);
    this.bytes = bytes;
  }

  /** Checks the magic, the id and the size, or throws a {@link KeyringException}. */
  public static KeyDictionary of(byte[] bytes) {
    try {
      return new KeyDictionary(bytes.clone());
    } catch (IllegalArgumentException e) {
      throw new KeyringException(e.getMessage() + " Make one with 's4 keys train'.");
    }
  }

  static KeyDictionary parse(String base64) {
    byte[] bytes;
    try {
      bytes = Base64.getDecoder().decode(base64);
    } catch (IllegalArgumentException e) {
      // The decoder's message quotes a character of the dictionary.
      throw new KeyringException("The dictionary is not Base64. Copy the line again.");
    }
    return of(bytes);
  }

  public int size() {
    return bytes.length;
  }

  public boolean sameAs(KeyDictionary other) {
    return MessageDigest.isEqual(bytes, other.bytes);
  }

  /** The dictionary itself, to be written into a keyring and nowhere else. */
  String reveal() {
    return Base64.getEncoder().encodeToString(bytes);
  }

  @Override
  public String toString() {
    return "[dictionary]";
  }
}
