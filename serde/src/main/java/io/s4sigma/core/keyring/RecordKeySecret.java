package io.s4sigma.core.keyring;

import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import java.util.List;
import java.util.stream.Stream;

/** The secret that hides the record keys of some topics. Rotation leaves it alone. Immutable. */
public final class RecordKeySecret {
  /** The first word of its line in a keyring. */
  public static final String KEYWORD = "record-keys";

  public static final String PREFIX = "S4KR-";

  private final Secret secret;
  private final RecordKeyCipher cipher;
  private final List<String> patterns;

  private RecordKeySecret(Secret secret, RecordKeyCipher cipher, List<String> patterns) {
    if (patterns.isEmpty()) {
      throw new IllegalArgumentException("A record-key secret needs at least one pattern.");
    }
    this.secret = secret;
    this.cipher = cipher;
    this.patterns = List.copyOf(patterns);
  }

  /** Takes a secret without a prefix. */
  static RecordKeySecret of(Secret secret, List<String> patterns) {
    return new RecordKeySecret(secret, secret.toRecordKeyCipher(), patterns);
  }

  public static RecordKeySecret random(List<String> patterns) {
    return of(Secret.random(), patterns);
  }

  /** The same secret, for these topics. */
  public RecordKeySecret withPatterns(List<String> others) {
    return new RecordKeySecret(secret, cipher, others);
  }

  /** The same secret, for these topics too. */
  public RecordKeySecret widened(List<String> more) {
    return withPatterns(Stream.concat(patterns.stream(), more.stream()).distinct().toList());
  }

  public RecordKeyCipher cipher() {
    return cipher;
  }

  public long id() {
    return cipher.id();
  }

  /** Whether a stored key has the shape of one that any secret hid. */
  public static boolean looksHidden(byte[] stored) {
    return RecordKeyCipher.looksHidden(stored);
  }

  /** Whether a stored key names this secret. Only opening it shows that it is authentic. */
  public boolean isNamedIn(byte[] stored) {
    return looksHidden(stored) && RecordKeyCipher.idOf(stored) == id();
  }

  /** Never empty. A {@code *} is a pattern like any other. */
  public List<String> patterns() {
    return patterns;
  }

  /** Whether a pattern matches just this name. A topic has more names: see {@code RecordKeys}. */
  public boolean covers(String name) {
    return TopicPattern.matchesAny(patterns, name);
  }

  /** Its line in a keyring, with the secret. */
  public String revealLine() {
    return String.join(
        " ", KEYWORD, toString(), PREFIX + secret.reveal(), String.join(" ", patterns));
  }

  /** The id as 16 hexadecimal digits. */
  @Override
  public String toString() {
    return cipher.toString();
  }
}
