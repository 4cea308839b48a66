package io.s4sigma.cli.people;

import io.s4sigma.cli.shell.Stdio;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
    name = "people",
    header = "Make a store of personal keys, and erase people from it.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 people init --store jdbc:sqlite:people.db",
      "  s4 people erase --store jdbc:sqlite:people.db names.txt"
    })
public final class PeopleCommand {
  private PeopleCommand() {}

  public static CommandLine create(Stdio stdio) {
    return new CommandLine(new PeopleCommand())
        .addSubcommand(new PeopleInitCommand(stdio))
        .addSubcommand(new PeopleStatusCommand(stdio))
        .addSubcommand(new PeopleEraseCommand(stdio));
  }
}
