package io.s4sigma.demo.erase;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.io.IOException;
import java.io.PrintWriter;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import org.apache.kafka.common.errors.TimeoutException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The {@code s4 demo erase} command. Not an API. */
@Command(
    name = "erase",
    header = "Watch one person's records become unreadable, while all others flow on.",
    description =
        "Starts a throwaway broker on 127.0.0.1 and a person store in SQLite, and leaves nothing"
            + " behind. Exits with 1 if an erased record can be read, or another one cannot.",
    footerHeading = "%nExamples:%n",
    footer = "  s4 demo erase")
public final class EraseDemo implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Spec
  private CommandSpec spec;

  @Override
  public Integer call() throws IOException, SQLException {
    PrintWriter out = spec.commandLine().getOut();
    out.println("Starting a Kafka broker, and a person store in a SQLite file.");
    try (DemoStore store = DemoStore.create();
        EmbeddedKafka kafka = EmbeddedKafka.start()) {
      new Walkthrough(kafka, store, out).run(store::erase);
      return 0;
    } catch (TimeoutException e) {
      throw Failure.unable("the broker stopped answering", "check the free disk and memory");
    }
  }
}
