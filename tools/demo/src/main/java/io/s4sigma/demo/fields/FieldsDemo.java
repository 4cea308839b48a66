package io.s4sigma.demo.fields;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The {@code s4 demo fields} command. Not an API. */
@Command(
    name = "fields",
    header = "Watch a topic with encrypted fields be read with the key, and without it.",
    description =
        "Starts a throwaway broker on 127.0.0.1 with a new key, and leaves nothing behind. Exits"
            + " with 1 if an order comes back changed or a secret reached the broker's disk.",
    footerHeading = "%nExamples:%n",
    footer = "  s4 demo fields")
public final class FieldsDemo implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Spec
  private CommandSpec spec;

  @Override
  public Integer call() throws ExecutionException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    try (EmbeddedKafka kafka = EmbeddedKafka.start()) {
      if (!new Walkthrough(kafka, out).run()) {
        throw new Failure(
            Failure.FINDING, "a check of the demo failed", "this is a fault in s4sigma; report it");
      }
      return 0;
    }
  }
}
