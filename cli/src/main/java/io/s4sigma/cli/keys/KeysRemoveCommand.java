package io.s4sigma.cli.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.cli.text.Lines;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import java.io.IOException;
import picocli.CommandLine.Command;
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
  private static final int MAX_ANSWER_BYTES = 1000;

  @Parameters(index = "1", paramLabel = "ID", description = "The key's id.")
  private String id = "";

  @Option(names = "--yes", description = "Do not ask.")
  private boolean yes;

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
    if (!yes) {
      // Before the lock is taken, so that a question left open holds nobody up.
      ask();
    }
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

  private void ask() throws IOException {
    stdio.err().print("Remove it? [y/N] ");
    stdio.err().flush();
    byte[] answer = new Lines(stdio.in(), MAX_ANSWER_BYTES, "answer y or n").next();
    if (answer == null) {
      stdio.err().println();
      throw Failure.usage("there was no answer, so the key was kept", "in a script, add --yes");
    }
    if (!new String(answer, UTF_8).strip().matches("(?i)y|yes")) {
      throw new Failure(Failure.FINDING, "the key was kept", "");
    }
  }
}
