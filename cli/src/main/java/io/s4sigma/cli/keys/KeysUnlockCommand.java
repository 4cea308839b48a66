package io.s4sigma.cli.keys;

import io.s4sigma.cli.keys.files.KeyringFiles;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.SecretFile.Rights;
import picocli.CommandLine.Command;

@Command(
    name = "unlock",
    header = "Replace a locked keyring with its keys in the clear.",
    description = "One of its KMS keys is enough. Only the file's owner can read the result.",
    footer = "  cp s4.keyring offline.keyring && s4 keys unlock offline.keyring --kms \"$main\"")
final class KeysUnlockCommand extends KeyringCommand {
  KeysUnlockCommand(Stdio stdio) {
    super(stdio);
  }

  @Override
  void run(KeyringFiles files) {
    if (files.stored(file).locked == null) {
      throw Failure.usage(file + " is not locked", "check that it is the right file");
    }
    files.update(file, Rights.OWNER_ONLY, stored -> stored.open(files.kms()).reveal());
    stdio.say("unlocked " + file + "; its keys are now in the clear, so keep it out of git");
  }
}
