package io.s4sigma.cli.keys;

import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.train.TrainCommand;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
    name = "keys",
    header = "Make, lock, hand out, rotate and retire keys, and train their dictionaries.",
    footerHeading = "%nExample, a rotation:%n",
    footer = {
      "  id=$(s4 keys add s4.keyring)        # then give every reader the file",
      "  s4 keys activate s4.keyring \"$id\"   # then give every writer the file",
      "If the keyring has several writing keys, do so for each, and give add its --topics."
    })
public final class KeysCommand {
  private KeysCommand() {}

  public static CommandLine create(Stdio stdio) {
    return new CommandLine(new KeysCommand())
        .addSubcommand(new KeysNewCommand(stdio))
        .addSubcommand(new KeysAddCommand(stdio))
        .addSubcommand(new KeysActivateCommand(stdio))
        .addSubcommand(new KeysListCommand(stdio))
        .addSubcommand(new KeysRemoveCommand(stdio))
        .addSubcommand(new KeysHideCommand(stdio))
        .addSubcommand(new KeysExportCommand(stdio))
        .addSubcommand(new KeysLockCommand(stdio))
        .addSubcommand(new KeysUnlockCommand(stdio))
        .addSubcommand(new TrainCommand(stdio));
  }
}
