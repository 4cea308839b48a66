package io.s4sigma.cli.keys.recordkeys;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.RecordKeySecret;
import java.util.ArrayList;
import java.util.List;

/** The record-key secrets of an export. Each keeps all its patterns, as a key does. */
public final class SecretSelection {
  private SecretSelection() {}

  /**
   * The secrets that were named, and those of the copy's topics. A wider key that is there to read
   * a named topic brings no more. One that writes does, or it would send record keys in the clear.
   *
   * @param keys those of the copy, in the roles that they have there
   */
  public static List<RecordKeySecret> of(
      Keyring keyring, List<String> topics, List<KeyEntry> keys, List<RecordKeySecret> named) {
    topics.forEach(topic -> requireAtMostOne(keyring, topic));
    List<String> used = new ArrayList<>(topics);
    keys.stream()
        .filter(key -> key.writes() || topics.stream().noneMatch(key::covers))
        .forEach(key -> used.addAll(KeyNames.patterns(key)));
    List<RecordKeySecret> taken = new ArrayList<>();
    for (RecordKeySecret secret : keyring.recordKeySecrets()) {
      if (named.contains(secret)
          || used.stream().anyMatch(pattern -> Reach.some(secret, pattern))) {
        taken.add(secret);
      } else {
        keys.stream()
            .filter(key -> key.writes() && topics.stream().noneMatch(key::covers))
            .forEach(key -> requireOutOfReach(secret, key));
      }
    }
    return taken;
  }

  /** A guess would either hand out another team's secret, or have record keys sent in the clear. */
  private static void requireOutOfReach(RecordKeySecret secret, KeyEntry key) {
    if (key.patterns().stream().anyMatch(pattern -> Reach.perhaps(secret, pattern))) {
      throw Failure.usage(
          "key %s writes %s, and the record-key secret of %s covers any of those topics that has such a name behind a dot"
              .formatted(key.key(), KeyNames.topics(key), KeyNames.topics(secret)),
          "name each topic that the copy will write with --topic, or hand out the secret too with --id "
              + secret);
    }
  }

  private static void requireAtMostOne(Keyring keyring, String topic) {
    List<RecordKeySecret> secrets =
        keyring.recordKeySecrets().stream().filter(secret -> Reach.all(secret, topic)).toList();
    if (secrets.size() > 1) {
      throw Failure.usage(
          "topic %s has two record-key secrets, %s and %s, so no client can use it"
              .formatted(topic, secrets.get(0), secrets.get(1)),
          "narrow the patterns of the one that never hid its record keys, or use another topic");
    }
  }
}
