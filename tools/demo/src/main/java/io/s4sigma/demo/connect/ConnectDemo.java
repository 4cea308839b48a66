package io.s4sigma.demo.connect;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.connect.ConnectHome;
import io.s4sigma.local.connect.Worker;
import io.s4sigma.local.connect.WorkerException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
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
      Path keyring = home.keyring(Secret.random(Format.NEWEST));
      Worker worker =
          home.start(
                  Map.of("bootstrap.servers", kafka.bootstrapServers()),
                  throughput ? List.of("-Xms1g", "-Xmx1g") : Worker.QUICK)
              .ready();
      DemoCluster cluster = new DemoCluster(kafka, home, worker, keyring);
      if (throughput) {
        benchmark().run(cluster, out);
      } else {
        new Walkthrough(cluster, out).run();
      }
      return 0;
    } catch (WorkerException e) {
      throw Failure.unable(
          String.valueOf(e.getMessage()),
          "check that the temporary folder has room, and that Java may listen on 127.0.0.1");
    }
  }

  private static ConnectBenchmark benchmark() {
    return ServiceLoader.load(ConnectBenchmark.class)
        .findFirst()
        .orElseThrow(
            () ->
                Failure.usage(
                    "--throughput needs the s4sigma-bench jar",
                    "run it from the full archive, or from a checkout"));
  }
}
