package io.s4sigma.cli.keys;

import io.s4sigma.cli.keys.choice.KeyRequest;
import io.s4sigma.cli.keys.choice.NewKeyNews;
import io.s4sigma.cli.keys.choice.NewKeyOptions;
import io.s4sigma.cli.keys.choice.WriterHandover;
import io.s4sigma.cli.keys.files.KeyringEdit;
import io.s4sigma.cli.keys.files.KeyringFiles;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "add",
    header = "Add a key that only reads, and print its id.",
    description = {
      "Once every reader has the new key, 's4 keys activate' makes it write. Without --topics, it",
      "takes those of the keyring's only writing key. It keeps the format of the key that it would",
      "replace, and its dictionary unless it is for more topics."
    },
    footer = {
      "  id=$(s4 keys add s4.keyring)",
      "  s4 keys add s4.keyring --format 3",
      "  s4 keys add s4.keyring --topics 'orders*'",
      "  s4 keys add s4.keyring --topics orders --dictionary orders.dict"
    })
final class KeysAddCommand extends KeyringCommand {
  private record Added(KeyEntry key, Keyring before) {}

  @Mixin private NewKeyOptions options = new NewKeyOptions();

  @Option(
      names = "--no-dictionary",
      description = "Do not keep the dictionary of the key that it would replace.")
  private boolean noDictionary;

  KeysAddCommand(Stdio stdio) {
    super(stdio);
  }

  @Override
  void run(KeyringFiles files) throws IOException {
    KeyRequest request = options.request(stdio, noDictionary);
    Added added = files.edit(file, edit -> add(edit, request));
    KeyEntry key = added.key();
    NewKeyNews.tell(stdio, request, key, WriterHandover.rivals(key.patterns(), added.before()));
    NewKeyNews.tellOfVersion(stdio, added.before(), key.format());
    stdio.say(
        "added a key that reads %s; once every reader has it, run 's4 keys activate %s %s'"
            .formatted(KeyNames.topics(key), file, key.key()));
    stdio.println(key.key().toString());
  }

  private static Added add(KeyringEdit edit, KeyRequest request) {
    KeyEntry key = request.nextKey(edit.before());
    if (edit.before().find(key.key().id()) != null) {
      throw Failure.usage("the keyring already has key " + key.key(), "");
    }
    edit.add(key);
    return new Added(key, edit.before());
  }
}
