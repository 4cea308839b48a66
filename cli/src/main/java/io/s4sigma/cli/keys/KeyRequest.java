package io.s4sigma.cli.keys;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.keyring.KeyDictionary;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Secret;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** The key that was asked for. What is left open comes from the keys that it would replace. */
record KeyRequest(
    List<String> patterns,
    @Nullable Secret imported,
    @Nullable Integer format,
    @Nullable KeyDictionary dictionary,
    boolean dropsDictionary) {

  KeyEntry key(List<KeyEntry> replaced, boolean writes) {
    KeyEntry key = imported != null ? importedKey(imported, writes) : randomKey(replaced, writes);
    if (key.dictionary() != null && isForAllTopics()) {
      throw Failure.usage(
          "a key with a dictionary needs --topics, or the readers of every topic would get pieces"
              + " of its records",
          "name the topics that the dictionary was trained for"
              + (dictionary == null ? ", or add --no-dictionary" : ""));
    }
    return key;
  }

  private boolean isForAllTopics() {
    return patterns.isEmpty() || patterns.stream().anyMatch(pattern -> pattern.matches("\\*+"));
  }

  private KeyEntry importedKey(Secret secret, boolean writes) {
    boolean needsDictionary = secret.kind() == Secret.Kind.FORMAT_2_DICTIONARY;
    if (needsDictionary && dictionary == null) {
      throw Failure.usage(
          "the key to import starts with S4K2D-, so its dictionary is a part of it",
          "add --dictionary FILE, with the dictionary that the key was made with");
    }
    if (!needsDictionary && dictionary != null) {
      throw Failure.usage(
          "the key to import has no dictionary, and with one it would be another key",
          "leave out --dictionary, and then add a new key with it");
    }
    KeyEntry key = new KeyEntry(secret, dictionary, writes, patterns);
    if (format != null && format != key.format()) {
      throw Failure.usage(
          "the key to import is of format %d, which its prefix or the lack of one decides"
              .formatted(key.format()),
          "leave out --format");
    }
    return key;
  }

  private KeyEntry randomKey(List<KeyEntry> replaced, boolean writes) {
    if (dictionary == null && (format != null ? format : inheritedFormat(replaced)) == 1) {
      return new KeyEntry(Secret.random(Secret.Kind.FORMAT_1), null, writes, patterns);
    }
    KeyDictionary kept =
        dictionary != null || dropsDictionary ? dictionary : inheritedDictionary(replaced);
    Secret.Kind kind = kept == null ? Secret.Kind.FORMAT_2 : Secret.Kind.FORMAT_2_DICTIONARY;
    return new KeyEntry(Secret.random(kind), kept, writes, patterns);
  }

  private static int inheritedFormat(List<KeyEntry> replaced) {
    requireAlike(
        replaced,
        (a, b) -> a.format() == b.format(),
        "formats",
        "--format 1, --format 2 or --dictionary FILE");
    return replaced.isEmpty() ? 1 : replaced.get(0).format();
  }

  private static @Nullable KeyDictionary inheritedDictionary(List<KeyEntry> replaced) {
    requireAlike(
        replaced,
        KeyRequest::sameDictionary,
        "dictionaries",
        "--dictionary FILE or --no-dictionary");
    return replaced.isEmpty() ? null : replaced.get(0).dictionary();
  }

  static boolean sameDictionary(KeyEntry a, KeyEntry b) {
    if (a.dictionary() == null) {
      return b.dictionary() == null;
    }
    return b.dictionary() != null && a.dictionary().sameAs(b.dictionary());
  }

  private static void requireAlike(
      List<KeyEntry> keys, BiPredicate<KeyEntry, KeyEntry> alike, String what, String options) {
    for (KeyEntry other : keys) {
      if (!alike.test(keys.get(0), other)) {
        throw Failure.usage(
            "the key would replace keys %s and %s, whose %s differ"
                .formatted(keys.get(0).key(), other.key(), what),
            "choose with " + options + ", or add a key for the topics of each");
      }
    }
  }
}
