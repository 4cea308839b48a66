package io.s4sigma.cli.keys.choice;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.cli.train.DictionaryFile;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import java.util.List;

/** What to know of a new key's format and dictionary before the keyring is handed out. */
public final class NewKeyNews {
  private NewKeyNews() {}

  public static void tell(Stdio stdio, KeyRequest request, KeyEntry key, List<KeyEntry> replaced) {
    stdio.say(
        "the key is of format %d, with %s"
            .formatted(key.format().version(), source(request, key, replaced)));
    if (request.format() == null && !key.format().hasInnerLayer()) {
      stdio.say(
          "format %d rests on a research cipher alone; 's4 keys add --format %d' makes a key with AES-GCM inside"
              .formatted(key.format().version(), Format.NEWEST.version()));
    }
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

  /** Says what to upgrade, if the keyring is older than what it gains. */
  public static void tellOfVersion(Stdio stdio, Keyring before, Format needed) {
    if (needed.version() > KeyringWriter.version(before)) {
      stdio.say(
          "warning: this makes the keyring version %1$d, and a client that does not know format %1$d refuses the whole file; upgrade every client of the keyring, writers too, before you hand it out"
              .formatted(needed.version()));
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
