package io.s4sigma.cli.keys.choice;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.TopicPattern;
import java.util.List;

/** Which keys stop writing when others start, so that no topic is left with none or with two. */
public final class WriterHandover {
  private WriterHandover() {}

  /** The writing keys whose topics the chosen ones take over. Taking over a part is refused. */
  public static List<KeyEntry> replacedBy(List<KeyEntry> chosen, Keyring keyring) {
    for (int i = 0; i < chosen.size(); i++) {
      for (KeyEntry other : chosen.subList(0, i)) {
        if (compete(chosen.get(i).patterns(), other.patterns())) {
          throw Failure.usage(
              "keys " + other.key() + " and " + chosen.get(i).key() + " are for the same topics",
              "activate one of them");
        }
      }
    }
    List<KeyEntry> rivals =
        keyring.entries().stream()
            .filter(key -> key.writes() && !chosen.contains(key))
            .filter(
                key -> chosen.stream().anyMatch(next -> compete(next.patterns(), key.patterns())))
            .toList();
    for (KeyEntry rival : rivals) {
      for (String pattern : rival.patterns()) {
        // As text, a pattern's star is matched only by a star, which then covers all that it can
        // be.
        if (chosen.stream().noneMatch(key -> !key.patterns().isEmpty() && key.covers(pattern))) {
          throw Failure.usage(
              "key %s writes %s, and only a part of that would be taken over"
                  .formatted(rival.key(), KeyNames.topics(rival)),
              "add a key with --topics '"
                  + pattern
                  + "', and activate the new keys in one command");
        }
      }
    }
    return rivals;
  }

  /** The writing keys that a new one with these patterns would replace. */
  public static List<KeyEntry> rivals(List<String> patterns, Keyring keyring) {
    List<String> named = patterns.contains("*") ? List.of() : patterns;
    return keyring.entries().stream()
        .filter(key -> key.writes() && compete(named, key.patterns()))
        .toList();
  }

  /** Whether the patterns match a topic that none of the keys is for. */
  static boolean widens(List<String> patterns, List<KeyEntry> keys) {
    return patterns.stream().anyMatch(p -> keys.stream().noneMatch(key -> key.covers(p)));
  }

  /** A key with patterns wins over a key for all topics, so those two do not compete. */
  private static boolean compete(List<String> a, List<String> b) {
    return (a.isEmpty() && b.isEmpty())
        || a.stream().anyMatch(p -> b.stream().anyMatch(q -> TopicPattern.overlap(p, q)));
  }
}
