package io.s4sigma.cli.keys;

import io.s4sigma.cli.keys.choice.KeyRequest;
import io.s4sigma.cli.keys.choice.Keyrings;
import io.s4sigma.cli.keys.files.KeyringEdit;
import io.s4sigma.cli.keys.files.KeyringFiles;
import io.s4sigma.cli.keys.files.StoredKeyring;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.cli.text.Question;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "remove",
    header = "Remove a key, after saying what becomes unreadable and asking.",
    footer = {
      "  s4 audit --bootstrap-server HOST:PORT --topic orders --keyring s4.keyring \\",
      "      --forbid-key 5d1f0c9a7be34402 &&",
      "  s4 keys remove s4.keyring 5d1f0c9a7be34402"
    })
final class KeysRemoveCommand extends KeyringCommand {
  @Parameters(index = "1", paramLabel = "ID", description = "The key's id.")
  private String id = "";

  @Mixin private Question question = new Question();

  @Option(names = "--force", description = "Remove the key even if it writes.")
  private boolean force;

  KeysRemoveCommand(Stdio stdio) {
    super(stdio);
  }

  @Override
  void run(KeyringFiles files) throws IOException {
    StoredKeyring stored = files.stored(file);
    files.requireEditable(stored);
    KeyEntry key = removable(files.open(file, stored));
    stdio.say(
        "without key %s, every record that it sealed (%s) becomes unreadable for good:"
            .formatted(key.key(), KeyNames.topics(key)));
    stdio.say("in topics, in their mirrors and backups, in Streams' stores and in sinks");
    stdio.say(
        "'s4 audit --keyring %s --forbid-key %s' shows whether a topic still has any"
            .formatted(file, key.key()));
    if (key.writes()) {
      stdio.say("its topics will be written by the key for all topics, or if none is left, fail");
    }
    question.requireYes(stdio, "Remove it?", "the key was kept");
    stdio.say(files.edit(file, this::remove));
  }

  private String remove(KeyringEdit edit) {
    KeyEntry key = removable(edit.before());
    edit.remove(key);
    String removed = "removed key " + key.key();
    if (key.dictionary() == null) {
      return removed;
    }
    return edit.before().entries().stream()
        .filter(other -> !other.equals(key) && KeyRequest.sameDictionary(key, other))
        .findFirst()
        .map(other -> removed + "; its dictionary stays, for key " + other.key())
        .orElse(removed + " and its dictionary");
  }

  private KeyEntry removable(Keyring keyring) {
    KeyEntry key = Keyrings.find(keyring, id);
    if (key.writes() && !force) {
      throw Failure.usage(
          "key "
              + key.key()
              + " still writes "
              + KeyNames.topics(key)
              + ", and its records would become unreadable",
          "activate another key first, or add --force if those topics are no longer written");
    }
    return key;
  }
}
