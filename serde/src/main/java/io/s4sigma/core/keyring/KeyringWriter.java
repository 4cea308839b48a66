package io.s4sigma.core.keyring;

import static java.util.Comparator.naturalOrder;
import static java.util.stream.Collectors.joining;

import io.s4sigma.cipher.format.Format;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes keyrings, in the oldest version that can hold their keys. The text has their secrets. */
public final class KeyringWriter {
  private KeyringWriter() {}

  public static String reveal(Keyring keyring) {
    List<String> lines = new ArrayList<>(List.of("s4-keyring " + version(keyring)));
    Secret join = keyring.join();
    if (join != null) {
      lines.add("join " + join.reveal());
    }
    keyring.entries().forEach(entry -> lines.add(entry.revealLine()));
    keyring.recordKeySecrets().forEach(secret -> lines.add(secret.revealLine()));
    lines.addAll(dictionaryLines(keyring.entries()));
    lines.add(KeyringParser.LAST_LINE);
    return lines.stream().collect(joining("\n", "", "\n"));
  }

  /** The oldest version that can hold all of it. */
  public static int version(Keyring keyring) {
    int forKeys = newestFormat(keyring.entries()).version();
    return keyring.recordKeySecrets().isEmpty() ? forKeys : Math.max(forKeys, Format.V3.version());
  }

  /** The newest format that every client of a keyring with these keys must know. */
  public static Format newestFormat(List<KeyEntry> entries) {
    return entries.stream().map(KeyEntry::format).max(naturalOrder()).orElse(Format.V1);
  }

  /** One line for each distinct dictionary, naming the keys that have it. */
  public static List<String> dictionaryLines(List<KeyEntry> entries) {
    Map<String, List<String>> ids = new LinkedHashMap<>();
    for (KeyEntry entry : entries) {
      KeyDictionary dictionary = entry.dictionary();
      if (dictionary != null) {
        ids.computeIfAbsent(dictionary.reveal(), text -> new ArrayList<>())
            .add(entry.key().toString());
      }
    }
    return ids.entrySet().stream()
        .map(line -> "dictionary " + String.join(",", line.getValue()) + " " + line.getKey())
        .toList();
  }
}
