package io.s4sigma.local;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.ModuleCommand;
import io.s4sigma.local.broker.BrokerException;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The {@code s4 broker} command. Not an API. */
@Command(
    name = "broker",
    header = "Run a throwaway Kafka broker on 127.0.0.1 until Ctrl-C.",
    description = "Prints its address on standard output when ready. Its data is deleted on exit.",
    footerHeading = "%nExamples:%n",
    footer = {"  s4 broker", "  s4 broker --port 19092"})
public final class BrokerCommand implements Callable<Integer>, ModuleCommand {
  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Spec
  private CommandSpec spec;

  @Option(
      names = "--port",
      paramLabel = "N",
      defaultValue = "9092",
      description = "The port for clients, or 0 for a free one. Default: ${DEFAULT-VALUE}.")
  private int port;

  @Override
  public int helpOrder() {
    return 30;
  }

  @Override
  public Integer call() throws InterruptedException {
    if (port < 0 || port > 65_535) {
      throw new ParameterException(spec.commandLine(), "--port must be from 0 to 65535");
    }
    PrintWriter out = spec.commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    try (EmbeddedKafka kafka = EmbeddedKafka.builder().port(port).start()) {
      err.println("s4: the broker is ready; Ctrl-C stops it and deletes its data");
      err.println("s4: it stores the topics in " + kafka.logDirectories().get(0));
      err.flush();
      out.println(kafka.bootstrapServers());
      out.flush();
      new CountDownLatch(1).await();
      return 0;
    } catch (BrokerException e) {
      throw Failure.unable(
          String.valueOf(e.getMessage()),
          "choose another port with --port N, or a free one with --port 0");
    }
  }
}
