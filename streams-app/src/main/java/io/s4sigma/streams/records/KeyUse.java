package io.s4sigma.streams.records;

import static java.util.stream.Collectors.joining;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keys.KeySource;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;

/**
 * The keys of the values and headers that were read from one side, or written to it. Thread-safe.
 */
public final class KeyUse {
  private final KeySource keys;
  private final Map<Long, String> names = new ConcurrentHashMap<>();
  private final LongAdder plain = new LongAdder();

  public KeyUse(KeySource keys) {
    this.keys = keys;
  }

  /** A key's id, the topics that it is for, and its format. */
  public static String name(KeyEntry key) {
    String dictionary = key.dictionary() == null ? "" : " with a dictionary";
    return "key %s (%s; format %d%s)"
        .formatted(key.key(), KeyNames.topics(key), key.format().version(), dictionary);
  }

  /** Notes a record that was just opened or sealed. */
  public void sealed(Header header) {
    if (!names.containsKey(header.keyId())) {
      KeyEntry key = keys.current().find(header.keyId());
      names.put(header.keyId(), key == null ? "key " + KeyNames.id(header.keyId()) : name(key));
    }
  }

  public void plain() {
    plain.increment();
  }

  public long plainValues() {
    return plain.sum();
  }

  public boolean hasKeys() {
    return !names.isEmpty();
  }

  /** The keys that both sides have used, or an empty string. */
  public String sharedWith(KeyUse other) {
    return names.entrySet().stream()
        .filter(key -> other.names.containsKey(key.getKey()))
        .map(Map.Entry::getValue)
        .sorted()
        .collect(joining(", "));
  }

  @Override
  public String toString() {
    String sealed = names.values().stream().sorted().collect(joining(", "));
    if (plainValues() == 0) {
      return hasKeys() ? sealed : "no value";
    }
    return hasKeys() ? sealed + ", plaintext" : "plaintext";
  }
}
