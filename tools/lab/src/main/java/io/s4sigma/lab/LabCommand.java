package io.s4sigma.lab;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.ModuleCommand;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** The {@code s4 lab} command. It is public for the launcher alone, and is not an API. */
@Command(
    name = "lab",
    description = "Run the paper: its example, its claims and its security game.",
    subcommands = {
      ExampleCommand.class,
      SyncCommand.class,
      CompareCommand.class,
      LayersCommand.class,
      TableCommand.class
    })
public final class LabCommand implements Callable<Integer>, ModuleCommand {

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  /** For picocli. */
  public LabCommand() {}

  @Override
  public int helpOrder() {
    return 40;
  }

  @Override
  public Integer call() {
    PrintWriter err = spec.commandLine().getErr();
    err.println("Name one of the commands below.");
    spec.commandLine().usage(err);
    return Failure.USAGE;
  }
}
