package io.s4sigma.demo.streams;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.common.KafkaException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The {@code s4 demo streams} command. Not an API. */
@Command(
    name = "streams",
    header = "Watch Avro orders be encrypted, summed by Kafka Streams and read back.",
    description =
        "Starts a throwaway broker on 127.0.0.1 with a new key, and leaves nothing behind. Exits"
            + " with 1 if a total is wrong or a card number reached the broker's disk.",
    footerHeading = "%nExamples:%n",
    footer = "  s4 demo streams")
public final class StreamsDemo implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Spec
  private CommandSpec spec;

  @Override
  public Integer call() throws InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    out.println("Starting a Kafka broker on 127.0.0.1.");
    out.flush();
    try (EmbeddedKafka kafka = EmbeddedKafka.start()) {
      if (!new Walkthrough(kafka, out).run()) {
        throw new Failure(
            Failure.FINDING, "a check of the demo failed", "this is a fault in s4sigma; report it");
      }
      return 0;
    } catch (KafkaException | ExecutionException | TimeoutException e) {
      throw Failure.unable(
          "the demo could not finish: " + e.getMessage(),
          "for Kafka's log, set S4_OPTS=-Dorg.slf4j.simpleLogger.defaultLogLevel=warn");
    }
  }
}
