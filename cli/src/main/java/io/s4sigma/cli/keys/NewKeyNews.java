package io.s4sigma.cli.keys;

import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.cli.train.DictionaryFile;
import io.s4sigma.core.keyring.KeyEntry;
import java.util.List;

/** What to know of a new key's format and dictionary before the keyring is handed out. */
final class NewKeyNews {
  private NewKeyNews() {}

  static void tell(Stdio stdio, KeyRequest request, KeyEntry key, List<KeyEntry> replaced) {
    stdio.say(
        "the key is of format %d, with %s"
            .formatted(key.format().version(), source(request, key, replaced)));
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
    }
    if (request.imported() != null && key.dictionary() != null) {
      stdio.say("check that the id is the one you know: another dictionary makes another key");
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
