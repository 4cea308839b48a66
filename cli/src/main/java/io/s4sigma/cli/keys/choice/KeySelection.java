package io.s4sigma.cli.keys.choice;

import static java.util.stream.Collectors.joining;

import io.s4sigma.cli.keys.recordkeys.SecretSelection;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The keys of an export: those named by id, and those that open nothing but the named topics. A
 * key's patterns cannot be narrowed instead, as its holder can edit them.
 */
public final class KeySelection {
  private final Keyring keyring;
  private final List<String> topics;
  private final List<KeyEntry> chosen;
  private final List<RecordKeySecret> secretsById = new ArrayList<>();

  /** Refuses if a topic is left without a key. */
  public KeySelection(Keyring keyring, List<String> topics, List<String> ids) {
    this.keyring = keyring;
    this.topics = topics;
    topics.forEach(this::requireKnown);
    Set<KeyEntry> byId = new HashSet<>();
    for (String id : ids) {
      RecordKeySecret secret = Keyrings.findSecret(keyring, id);
      if (secret != null) {
        secretsById.add(secret);
      } else {
        byId.add(Keyrings.find(keyring, id));
      }
    }
    chosen =
        keyring.entries().stream()
            .filter(key -> byId.contains(key) || topics.containsAll(KeyNames.patterns(key)))
            .toList();
    for (String topic : topics) {
      if (chosen.stream().noneMatch(key -> key.covers(topic))) {
        throw tooWide(
            "every key for " + topic,
            topic,
            keyring.entries().stream().filter(key -> key.covers(topic)).toList());
      }
    }
    if (chosen.isEmpty()) {
      throw Failure.usage("no key was chosen", "give --topic NAME or --id ID");
    }
  }

  private void requireKnown(String topic) {
    if (!topic.matches("[\\w.-]+") || keyring.entries().stream().noneMatch(k -> k.covers(topic))) {
      throw Failure.usage(
          "no key is for a topic named '" + topic + "'",
          "name topics, not patterns; 's4 keys list FILE' shows what each key is for");
    }
  }

  /** The keys only read, and there is no join secret. */
  public Keyring forReaders() {
    return copy(
        chosen.stream()
            .map(key -> new KeyEntry(key.secret(), key.dictionary(), false, key.patterns()))
            .toList(),
        null);
  }

  /** Refuses a copy that would write a topic under another key than the original does, or none. */
  public Keyring forWriters() {
    for (String topic : topics) {
      if (!chosen.containsAll(keyring.writers(topic))) {
        throw tooWide("the key that writes " + topic, topic, keyring.writers(topic));
      }
    }
    return copy(chosen, keyring.join());
  }

  private Keyring copy(List<KeyEntry> keys, @Nullable Secret join) {
    return new Keyring(keys, join, SecretSelection.of(keyring, topics, keys, secretsById));
  }

  /** The keys that may have sealed records of the topics, but open others too. */
  public List<KeyEntry> leftOut() {
    return keyring.entries().stream()
        .filter(key -> topics.stream().anyMatch(key::covers) && !chosen.contains(key))
        .toList();
  }

  private static Failure tooWide(String subject, String topic, List<KeyEntry> keys) {
    return Failure.usage(
        keys.stream()
            .map(key -> key.key() + " opens " + KeyNames.topics(key))
            .collect(joining("; ", subject + " opens more than was asked for: ", "")),
        "give it a key of its own, with 's4 keys add FILE --topics %s' and 's4 keys activate'; if its writing key names other topics, add a key for those too, and activate both in one command. Or hand out a wider key with --id ID"
            .formatted(topic));
  }
}
