package io.s4sigma.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestDictionary;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TestKeyring;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The tool without zstd-jni. The fault is not a record's, so none may be given up for it. */
@Tag("slow")
class MissingZstdIT {
  private static final List<String> ORDERS = TestDictionary.orders(0, 2);

  @AutoClose final Clients clients = new Clients(new TestKeyring(Secret.random(Format.V2, true)));

  final String topic = TestKafka.newTopic("no-zstd", 1);

  @TempDir Path folder;

  @BeforeEach
  void write() {
    Sending.values(clients.producer(), topic, ORDERS);
  }

  /** Returns all that the command printed. TOPIC stands for the topic's name. */
  private String run(int exitCode, String commandLine) throws Exception {
    ChildTool tool =
        new ChildTool(folder, clients.keyring.path(), List.of(), jar -> !jar.contains("zstd-jni"));
    Path out = tool.run(exitCode, String.join("\n", ORDERS), commandLine.replace("TOPIC", topic));
    return Files.readString(out);
  }

  @Test
  void consumeSkipsNothingAndItsGroupMissesNothing() throws Exception {
    String consume = "consume --topic TOPIC --group TOPIC --from-beginning --to-end";
    assertThat(run(2, consume + " --skip-message-on-error"))
        .contains("zstd-jni")
        .doesNotContain("skipped");
    assertThat(clients.values(topic, "group.id", topic)).isEqualTo(ORDERS);
  }

  @Test
  void inspectAndProduceStopAndAnAuditIsIncomplete() throws Exception {
    assertThat(run(2, "inspect --topic TOPIC --offset 0")).contains("zstd-jni");
    assertThat(run(2, "produce --topic TOPIC")).contains("zstd-jni", "lines stored: 0");
    assertThat(run(3, "audit --topic TOPIC")).contains("zstd-jni", "INCOMPLETE");
  }

  @Test
  void aCopyMakesNoDeadLetter() throws Exception {
    String copy = "streams decrypt --from TOPIC --to TOPIC.plain --create-topics --stop-at-end";
    assertThat(run(2, copy + " --dead-letter-topic TOPIC.dead")).contains("zstd-jni");
    assertThat(clients.stored(topic + ".dead")).isEmpty();
    assertThat(clients.stored(topic + ".plain")).isEmpty();
  }
}
