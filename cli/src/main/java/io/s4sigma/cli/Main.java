package io.s4sigma.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cli.audit.AuditCommand;
import io.s4sigma.cli.audit.InspectCommand;
import io.s4sigma.cli.keys.KeysCommand;
import io.s4sigma.cli.people.PeopleCommand;
import io.s4sigma.cli.records.ConsumeCommand;
import io.s4sigma.cli.records.ProduceCommand;
import io.s4sigma.cli.shell.Arguments;
import io.s4sigma.cli.shell.CompletionCommand;
import io.s4sigma.cli.shell.Errors;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.ModuleCommand;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.shell.StreamKind;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Starts the {@code s4} tool. Not an API. */
@Command(
    name = "s4",
    header = "End-to-end encryption for Apache Kafka, on a research cipher without outside review.",
    mixinStandardHelpOptions = true,
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:done",
      "1:a finding, or a bad record",
      "2:wrong usage or input",
      "3:a broker, a store or the machine kept the work from being done"
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 keys new s4.keyring",
      "  echo hello | s4 produce --bootstrap-server HOST:PORT --topic t --keyring s4.keyring",
      "  s4 audit --bootstrap-server HOST:PORT --topic t",
      "  s4 consume --help"
    })
public final class Main {
  private static final int HELP_WIDTH = 100;
  private static final Set<String> IN_THE_FULL_ARCHIVE =
      Set.of("streams", "demo", "broker", "lab", "bench");

  private Main() {}

  /** Runs one command and exits with its code. */
  public static void main(String[] args) {
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", "off");
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.io.s4sigma", "warn");
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.showThreadName", "false");
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.showShortLogName", "true");
    System.exit(run(Stdio.system(), args));
  }

  /** Runs one command on the given streams, as if they were pipes, and returns its exit code. */
  public static int run(InputStream in, OutputStream out, OutputStream err, String... args) {
    return run(new Stdio(in, out, err, StreamKind.OTHER, false, UTF_8), args);
  }

  static int run(Stdio stdio, String... args) {
    CommandLine root = commands(stdio);
    root.setOut(new PrintWriter(new OutputStreamWriter(stdio.out(), UTF_8), true))
        .setErr(stdio.errWriter())
        .setUsageHelpWidth(HELP_WIDTH)
        // Otherwise "@FILE" would quote a keyring in an error message.
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((e, unused) -> Errors.report(stdio, e))
        .setExecutionExceptionHandler((e, command, parsed) -> Errors.report(stdio, e));
    if (args.length == 0) {
      root.usage(root.getErr());
      return CommandLine.ExitCode.USAGE;
    }
    int exitCode = 0;
    try {
      Arguments.requireIntact(args, stdio.argumentCharset());
      if (IN_THE_FULL_ARCHIVE.contains(args[0]) && !root.getSubcommands().containsKey(args[0])) {
        throw Failure.usage(
            "this s4 has no command '" + args[0] + "'",
            "run it from the full archive or a checkout");
      }
      exitCode = root.execute(args);
      root.getOut().flush();
      stdio.flush();
      return exitCode;
    } catch (IOException | Failure | Error e) {
      // Output that failed in the command fails here again.
      return exitCode == Failure.UNABLE ? exitCode : Errors.report(stdio, e);
    }
  }

  private static CommandLine commands(Stdio stdio) {
    CommandLine root =
        new CommandLine(new Main())
            .addSubcommand(KeysCommand.create(stdio))
            .addSubcommand(PeopleCommand.create(stdio))
            .addSubcommand(new ProduceCommand(stdio))
            .addSubcommand(new ConsumeCommand(stdio))
            .addSubcommand(new InspectCommand(stdio))
            .addSubcommand(new AuditCommand(stdio));
    ServiceLoader.load(ModuleCommand.class, Main.class.getClassLoader()).stream()
        .map(ServiceLoader.Provider::get)
        .sorted(Comparator.comparingInt(ModuleCommand::helpOrder))
        .forEach(root::addSubcommand);
    root.addSubcommand(new CompletionCommand(stdio, root));
    String version = Main.class.getPackage().getImplementationVersion();
    root.getCommandSpec().version("s4 " + Objects.requireNonNullElse(version, "(unpackaged)"));
    addHelp(root);
    return root;
  }

  private static void addHelp(CommandLine command) {
    CommandSpec spec = command.getCommandSpec();
    if (spec.findOption("--help") == null) {
      spec.addOption(
          OptionSpec.builder("-h", "--help")
              .usageHelp(true)
              .description("Show this help.")
              .build());
    }
    command.getSubcommands().values().forEach(Main::addHelp);
  }
}
