package io.s4sigma.cli.keys;

import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.cli.train.DictionaryFile;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.KeyringWriter;
import java.util.List;

/** What to know of a new key's format and dictionary before the keyring is handed out. */
final class NewKeyNews {
  private NewKeyNews() {}

  /** Says nothing while all keys, the new one and the {@code earlier}, are of format 1. */
  static void tell(
      Stdio stdio,
      KeyRequest request,
      KeyEntry key,
      List<KeyEntry> replaced,
      List<KeyEntry> earlier) {
    boolean upgraded = KeyringWriter.version(earlier) > 1;
    if (!upgraded && key.format() == 1) {
      return;
    }
    stdio.say(
        "the key is of format %d, with %s".formatted(key.format(), source(request, key, replaced)));
    if (key.dictionary() == null) {
      replaced.stream()
          .filter(old -> old.dictionary() != null)
          .forEach(
              old ->
                  stdio.say(
                      "warning: key %s has a dictionary, so %s will take more room under this one"
                          .formatted(old.key(), KeyNames.topics(old))));
    } else if (request.dictionary() != null) {
      DictionaryFile.warnOfRisks(stdio);
    } else if (!key.patterns().stream()
        .allMatch(p -> replaced.stream().anyMatch(k -> k.covers(p)))) {
      stdio.say(
          "warning: this key compresses more topics than before, and gives the dictionary to their"
              + " readers; if either is unsafe, remove the key and add one with --no-dictionary");
      DictionaryFile.warnOfRisks(stdio);
    }
    if (request.imported() != null && key.dictionary() != null) {
      stdio.say("check that the id is the one you know: another dictionary makes another key");
    }
    if (earlier.isEmpty()) {
      stdio.say("its clients need release 0.2.0 or later");
    } else if (!upgraded) {
      stdio.say(
          "warning: this is the keyring's first key of format 2. Upgrade every client of the"
              + " keyring first, writers too: release 0.1.0 refuses the whole file");
    }
  }

  private static String source(KeyRequest request, KeyEntry key, List<KeyEntry> replaced) {
    if (key.dictionary() == null) {
      return "no dictionary";
    }
    return request.dictionary() != null
        ? "a dictionary of " + key.dictionary().size() + " bytes"
        : "the dictionary of key " + replaced.get(0).key();
  }
}
