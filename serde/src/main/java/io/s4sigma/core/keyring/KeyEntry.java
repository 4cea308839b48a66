package io.s4sigma.core.keyring;

import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.format.Format;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One key of a keyring.
 *
 * @param patterns the topics that it may seal and open, or none for all topics
 */
public record KeyEntry(
    S4Key key,
    Secret secret,
    @Nullable KeyDictionary dictionary,
    boolean writes,
    List<String> patterns) {
  public KeyEntry {
    patterns = patterns.contains("*") ? List.of() : List.copyOf(patterns);
  }

  public KeyEntry(Secret secret, boolean writes, List<String> patterns) {
    this(secret, null, writes, patterns);
  }

  public KeyEntry(
      Secret secret, @Nullable KeyDictionary dictionary, boolean writes, List<String> patterns) {
    this(secret.toKey(dictionary), secret, dictionary, writes, patterns);
  }

  /** The record format that the key seals and opens. */
  public Format format() {
    return secret.format();
  }

  public boolean covers(String topic) {
    return patterns.isEmpty() || TopicPattern.matchesAny(patterns, topic);
  }

  /** The entry as a line of a keyring, with its secret. */
  public String revealLine() {
    String role = writes ? "write" : "read";
    return String.join(
            " ", "key", key.toString(), role, secret.reveal(), String.join(" ", patterns))
        .strip();
  }
}
