package io.s4sigma.demo.connect;

import io.s4sigma.cli.internal.Failure;
import io.s4sigma.demo.broker.EmbeddedKafka;
import io.s4sigma.kafka.internal.keys.Secret;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@code s4 demo connect} command. Not an API. */
@Command(
    name = "connect",
    header = "Watch a file go encrypted through a real Kafka Connect worker.",
    description =
        "Starts a throwaway broker and a worker with the plugin archive, copies a file through them,"
            + " whole and by field, and compares the two files. Exits with 1 on any difference.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 demo connect",
      "  S4_OPTS=-XX:TieredStopAtLevel=4 s4 demo connect --throughput"
    })
public final class ConnectDemo implements Callable<Integer> {
  private static final int THROUGHPUT_RECORDS = 200_000;
  private static final int THROUGHPUT_ROUNDS = 5;

  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Spec
  private CommandSpec spec;

  @Option(
      names = "--throughput",
      description =
          "Instead, time the pipeline with and without the transforms, on values of 1 KiB. Takes"
              + " a few minutes and 1 GB of temporary files.")
  private boolean throughput;

  @Override
  public Integer call() throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    out.println("Starting a Kafka broker, and a Connect worker with the plugin archive.");
    try (EmbeddedKafka kafka =
            EmbeddedKafka.builder().setting("log.segment.delete.delay.ms", "0").start();
        ConnectHome home = ConnectHome.install()) {
      Path keyring = home.keyring(Secret.random());
      Worker worker =
          home.start(
                  Map.of("bootstrap.servers", kafka.bootstrapServers()),
                  throughput ? List.of("-Xms1g", "-Xmx1g") : Worker.QUICK)
              .ready();
      Stage stage = new Stage(kafka, home, worker, keyring);
      if (throughput) {
        new Throughput(stage, out).compare(THROUGHPUT_RECORDS, THROUGHPUT_ROUNDS);
      } else {
        new Tour(stage, out).run();
      }
      return 0;
    } catch (WorkerException e) {
      throw Failure.unable(
          String.valueOf(e.getMessage()),
          "check that the temporary folder has room, and that Java may listen on 127.0.0.1");
    }
  }
}
