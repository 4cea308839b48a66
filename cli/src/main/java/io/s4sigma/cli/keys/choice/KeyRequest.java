package io.s4sigma.cli.keys.choice;

import static java.util.stream.Collectors.joining;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.core.keyring.KeyDictionary;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.Secret;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The key that was asked for. What is left open comes from the keys that it would replace.
 *
 * @param patterns empty if no topics were given
 */
public record KeyRequest(
    List<String> patterns,
    @Nullable Secret imported,
    @Nullable Format format,
    @Nullable KeyDictionary dictionary,
    boolean dropsDictionary) {

  /** The writing key of a new keyring. */
  public KeyEntry firstKey() {
    return key(List.of(), Format.NEWEST, true);
  }

  /** A key that only reads, for a keyring that has clients. */
  public KeyEntry nextKey(Keyring keyring) {
    // A dictionary goes only to topics that were named for it.
    if (patterns.isEmpty() && dictionary == null) {
      return new KeyRequest(topicsToRotate(keyring), imported, format, dictionary, dropsDictionary)
          .nextKey(keyring);
    }
    Format newest = KeyringWriter.newestFormat(keyring.entries());
    KeyEntry key = key(WriterHandover.rivals(patterns, keyring), newest, false);
    if (key.format().version() > KeyringWriter.version(keyring) && format == null) {
      throw Failure.usage(
          "the key would be the keyring's first of format %d, and a client that does not know that format refuses the whole file"
              .formatted(key.format().version()),
          "once every client of the keyring is upgraded, writers too, add --format "
              + key.format().version());
    }
    return key;
  }

  private static List<String> topicsToRotate(Keyring keyring) {
    List<KeyEntry> writers = keyring.entries().stream().filter(KeyEntry::writes).toList();
    if (writers.isEmpty()) {
      throw Failure.usage(
          "the keyring has no writing key whose topics the new one could take",
          "name them with --topics, or all with --topics '*'");
    }
    if (writers.size() > 1) {
      throw Failure.usage(
          "the keyring has %d writing keys, and a new key replaces one".formatted(writers.size()),
          writers.stream()
              .map(key -> "--topics '" + String.join(",", KeyNames.patterns(key)) + "'")
              .limit(5)
              .collect(
                  joining(
                      " or ",
                      "say which, as with ",
                      "; to rotate the whole keyring, add a key for each")));
    }
    return KeyNames.patterns(writers.get(0));
  }

  private KeyEntry key(List<KeyEntry> replaced, Format formatOfNewTopics, boolean writes) {
    KeyEntry key =
        imported != null
            ? importedKey(imported, writes)
            : randomKey(replaced, formatOfNewTopics, writes);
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
    if (secret.needsDictionary() && dictionary == null) {
      throw Failure.usage(
          "the key to import starts with "
              + secret.prefix()
              + ", so its dictionary is a part of it",
          "add --dictionary FILE, with the dictionary that the key was made with");
    }
    if (!secret.needsDictionary() && dictionary != null) {
      throw Failure.usage(
          "the key to import has no dictionary, and with one it would be another key",
          "leave out --dictionary, and then add a new key with it");
    }
    KeyEntry key = new KeyEntry(secret, dictionary, writes, patterns);
    if (format != null && format != key.format()) {
      throw Failure.usage(
          "the key to import is of format %d, which its prefix or the lack of one decides"
              .formatted(key.format().version()),
          "leave out --format");
    }
    return key;
  }

  private KeyEntry randomKey(List<KeyEntry> replaced, Format formatOfNewTopics, boolean writes) {
    Format chosen = format != null ? format : impliedFormat(replaced, formatOfNewTopics);
    KeyDictionary kept =
        dictionary != null || dropsDictionary || !chosen.compresses()
            ? dictionary
            : inheritedDictionary(replaced);
    return new KeyEntry(Secret.random(chosen, kept != null), kept, writes, patterns);
  }

  /** A key of a format that has no dictionaries is no model for a key with one. */
  private Format impliedFormat(List<KeyEntry> replaced, Format otherwise) {
    List<KeyEntry> models =
        replaced.stream().filter(key -> dictionary == null || key.format().compresses()).toList();
    requireAlike(models, (a, b) -> a.format() == b.format(), "formats", "--format N");
    if (!models.isEmpty()) {
      return models.get(0).format();
    }
    return dictionary == null || otherwise.compresses() ? otherwise : Format.NEWEST;
  }

  /** None for more topics: their readers would get it, and their values would be compressed. */
  private @Nullable KeyDictionary inheritedDictionary(List<KeyEntry> replaced) {
    if (replaced.isEmpty() || WriterHandover.widens(patterns, replaced)) {
      return null;
    }
    requireAlike(
        replaced,
        KeyRequest::sameDictionary,
        "dictionaries",
        "--dictionary FILE or --no-dictionary");
    return replaced.get(0).dictionary();
  }

  public static boolean sameDictionary(KeyEntry a, KeyEntry b) {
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
