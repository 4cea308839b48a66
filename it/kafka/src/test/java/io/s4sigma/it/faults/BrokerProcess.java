package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.local.broker.EmbeddedKafka;
import java.io.IOException;
import java.nio.file.Path;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.utils.Time;

/** A stopped node of a cluster, run on its own logs and ports in a process that can be killed. */
final class BrokerProcess implements AutoCloseable {
  private static final String STARTED = "started";
  private static final int KILLED_BY_SIGKILL = 128 + 9;

  private final Path cleanShutdownMark;
  private final ChildJvm child;

  static final class Main {
    public static void main(String[] arguments) {
      // However the test's JVM ends, it leaves no broker behind.
      var unused =
          ProcessHandle.current()
              .parent()
              .filter(parent -> parent.pid() == Long.parseLong(arguments[0]))
              .map(ProcessHandle::onExit)
              .orElseThrow()
              .thenRun(() -> Runtime.getRuntime().halt(1));
      var server = new KafkaRaftServer(new KafkaConfig(ChildJvm.settings(), false), Time.SYSTEM);
      server.startup();
      System.out.println(STARTED);
      server.awaitShutdown();
    }
  }

  BrokerProcess(EmbeddedKafka kafka, int node, Path folder) throws IOException {
    cleanShutdownMark = kafka.logDirectories().get(node).resolve(".kafka_cleanshutdown");
    assertThat(cleanShutdownMark).as("the mark of a stopped node").exists();
    String self = Long.toString(ProcessHandle.current().pid());
    child = new ChildJvm(folder, 512, Main.class, kafka.nodeSettings(node), self);
  }

  /** Waits until the node takes requests. */
  void awaitStart() throws IOException {
    patiently().until(() -> !child.process.isAlive() || child.lines().contains(STARTED));
    assertAlive();
  }

  /** Requires that SIGKILL is what ends the node, and that it leaves its logs to be recovered. */
  void kill() throws IOException {
    assertAlive();
    child.close();
    assertThat(child.process.exitValue()).isEqualTo(KILLED_BY_SIGKILL);
    assertThat(cleanShutdownMark).doesNotExist();
  }

  private void assertAlive() throws IOException {
    assertThat(child.process.isAlive()).as("alive, after printing %s", child.lines()).isTrue();
  }

  @Override
  public void close() {
    child.close();
  }
}
