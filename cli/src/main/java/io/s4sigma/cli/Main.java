package io.s4sigma.cli;

import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

/** Starts the {@code s4} tool. Not an API. */
@Command(name = "s4", description = "End-to-end encryption for Apache Kafka.")
public final class Main {
  /** Commands of other modules. Each is offered when its module is on the class path. */
  private static final List<String> OPTIONAL_COMMANDS =
      List.of(
          "io.s4sigma.streams.StreamsCommand",
          "io.s4sigma.demo.DemoCommand",
          "io.s4sigma.demo.BrokerCommand",
          "io.s4sigma.lab.LabCommand",
          "io.s4sigma.bench.BenchCommand");

  private Main() {}

  /** Runs one command and exits with its code. */
  public static void main(String[] args) {
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", "off");
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.io.s4sigma", "warn");
    CommandLine root = new CommandLine(new Main());
    OPTIONAL_COMMANDS.forEach(name -> addIfPresent(root, name));
    CommandLine demo = root.getSubcommands().get("demo");
    if (demo != null) {
      addIfPresent(demo, "io.s4sigma.demo.connect.ConnectDemo");
      addIfPresent(demo, "io.s4sigma.demo.streams.StreamsDemo");
    }
    addHelp(root);
    System.exit(root.execute(args));
  }

  private static void addIfPresent(CommandLine parent, String className) {
    try {
      parent.addSubcommand(Class.forName(className));
    } catch (ClassNotFoundException absent) {
      // This installation does not have the module.
    }
  }

  private static void addHelp(CommandLine command) {
    CommandSpec spec = command.getCommandSpec();
    if (spec.findOption("--help") == null) {
      spec.mixinStandardHelpOptions(true);
    }
    command.getSubcommands().values().forEach(Main::addHelp);
  }
}
