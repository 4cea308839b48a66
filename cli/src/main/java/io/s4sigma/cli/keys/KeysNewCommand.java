package io.s4sigma.cli.keys;

import io.s4sigma.cli.keys.choice.KeyRequest;
import io.s4sigma.cli.keys.choice.NewKeyNews;
import io.s4sigma.cli.keys.choice.NewKeyOptions;
import io.s4sigma.cli.keys.files.KeyringFiles;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.Secret;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "new",
    header = "Make a keyring with one writing key, and print the key's id.",
    description =
        "The key is of format 3 and for all topics, unless you say otherwise. Only you can read the file. An existing file is never replaced."
            + " With a KMS key, it is locked from the start.",
    footer = {
      "  s4 keys new s4.keyring",
      "  s4 keys new orders.keyring --topics 'orders*,refunds'",
      "  s4 keys new s4.keyring --kms hcvault://https://vault:8200/transit/keys/kafka",
      "  s4 keys new s4.keyring --import-key - < old-s4.key"
    })
final class KeysNewCommand extends KeyringCommand {
  @Mixin private NewKeyOptions options = new NewKeyOptions();

  KeysNewCommand(Stdio stdio) {
    super(stdio);
  }

  @Override
  void run(KeyringFiles files) throws IOException {
    KeyRequest request = options.request(stdio, false);
    KeyEntry key = request.firstKey();
    // Joins that ran under s4.key have stored digests under the secret derived from it.
    boolean wasS4Key = request.imported() != null && key.dictionary() == null;
    Secret join = wasS4Key ? key.secret().deriveJoinSecret() : Secret.random();
    files.create(file, new Keyring(List.of(key), join));
    NewKeyNews.tell(stdio, request, key, List.of());
    files.kms().named.forEach(uri -> stdio.say("locked " + file + " under " + uri));
    stdio.say("made " + file + "; back it up, as no record can be read without its key");
    stdio.println(key.key().toString());
  }
}
