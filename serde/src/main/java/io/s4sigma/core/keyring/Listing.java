package io.s4sigma.core.keyring;

import io.s4sigma.cipher.format.Format;
import java.util.List;

/** What a keyring holds, without a secret. A locked keyring shows this much to anyone. */
public record Listing(boolean join, List<Key> keys, List<RecordKeys> recordKeySecrets) {
  /** A key with no dictionary has 0 bytes of one, and a key for all topics has no patterns. */
  public record Key(
      String id, String role, Format format, int dictionaryBytes, List<String> patterns) {}

  /** A record-key secret. It has at least one pattern, which may be {@code *}. */
  public record RecordKeys(String id, List<String> patterns) {}

  public static Listing of(Keyring keyring) {
    return new Listing(
        keyring.join() != null,
        keyring.entries().stream().map(Listing::key).toList(),
        keyring.recordKeySecrets().stream()
            .map(secret -> new RecordKeys(secret.toString(), secret.patterns()))
            .toList());
  }

  private static Key key(KeyEntry entry) {
    KeyDictionary dictionary = entry.dictionary();
    return new Key(
        entry.key().toString(),
        entry.writes() ? "write" : "read",
        entry.format(),
        dictionary == null ? 0 : dictionary.size(),
        entry.patterns());
  }
}
