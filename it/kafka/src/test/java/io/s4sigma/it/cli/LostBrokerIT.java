package io.s4sigma.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.local.broker.EmbeddedKafka;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A broker that stops while consume reads from it. */
@Tag("slow")
class LostBrokerIT {
  @AutoClose
  final EmbeddedKafka kafka =
      EmbeddedKafka.builder().setting("broker.session.timeout.ms", "4000").start();

  private Tool s4;

  @BeforeEach
  void writeTwo(@TempDir Path folder) throws Exception {
    kafka.createTopic("t", 1);
    s4 = new Tool(folder, kafka.bootstrapServers(), "t");
    s4.pipe(0, "1\n2\n", "produce");
  }

  @Test
  void aLostBrokerIsNoQuietTopic() throws Exception {
    s4.configure("default.api.timeout.ms=3000");
    s4.atFirstOutput(() -> kafka.stopNode(0));
    assertThat(s4.run(3, "consume --from-beginning --timeout-ms 100").err())
        .contains("the broker did not answer");
  }

  @Test
  void aBrokerThatComesBackWithoutTheEndOfItsLogIsAFinding() {
    s4.atFirstOutput(
        () -> {
          kafka.stopNode(0);
          Path log = kafka.logDirectories().get(0).resolve("t-0");
          try (var files = Files.newDirectoryStream(log, "0*")) {
            for (Path file : files) {
              Files.delete(file);
            }
          }
          kafka.startNode(0);
          s4.pipe(0, "instead\n", "produce");
        });
    Tool.Result result = s4.run(1, "consume --from-beginning --timeout-ms 5000");
    assertThat(result.out()).endsWith("instead\n");
    assertThat(result.err()).contains("the log was cut back");
  }
}
