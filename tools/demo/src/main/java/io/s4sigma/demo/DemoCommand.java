package io.s4sigma.demo;

import io.s4sigma.cli.shell.ModuleCommand;
import io.s4sigma.demo.connect.ConnectDemo;
import io.s4sigma.demo.erase.EraseDemo;
import io.s4sigma.demo.fields.FieldsDemo;
import io.s4sigma.demo.streams.StreamsDemo;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code s4 demo} command. Not an API. */
@Command(
    name = "demo",
    header = "Watch records go encrypted through a real broker.",
    description =
        "Starts a throwaway broker, sends each line to one of three partitions, and compares what"
            + " comes back. Shows the stored size with and without a dictionary. Exits with 1 on any difference.",
    subcommands = {FieldsDemo.class, ConnectDemo.class, StreamsDemo.class, EraseDemo.class},
    footerHeading = "%nExamples:%n",
    footer = {"  s4 demo", "  s4 demo orders.csv"})
public final class DemoCommand implements Callable<Integer>, ModuleCommand {
  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Spec
  private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "Lines in any encoding, up to 64 MiB in all. Default: generated orders.")
  private @Nullable Path file;

  @Override
  public int helpOrder() {
    return 20;
  }

  @Override
  public Integer call() {
    List<byte[]> lines = file == null ? Input.orders() : Input.read(file);
    PrintWriter out = spec.commandLine().getOut();
    out.printf(
        "Sending %d %s through a real Kafka broker, under a new key.%n",
        lines.size(), file == null ? "generated orders" : lines.size() == 1 ? "line" : "lines");
    try (EmbeddedKafka kafka = EmbeddedKafka.start()) {
      new Walkthrough(kafka, lines, out).run();
    }
    return 0;
  }
}
