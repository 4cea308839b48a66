package io.s4sigma.bench.people;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.report.Section;
import io.s4sigma.bench.report.Table;
import io.s4sigma.bench.workload.Experiment;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;

/** Shows that a client with a small heap can serve far more people than it can cache. */
public final class Crowd implements Experiment {
  private static final String TOPIC = "crowd";

  /** What {@code -XX:+ExitOnOutOfMemoryError} exits with. */
  private static final int OUT_OF_MEMORY = 3;

  /** The people in the store, the records that are written and read, and the client's heap. */
  public record Size(int people, int records, int heapMib) {
    public static final Size FULL = new Size(10_000_000, 1_000_000, 256);
  }

  private final Size size;

  public Crowd(Size size) {
    this.size = size;
  }

  @Override
  public int steps() {
    return 2;
  }

  @Override
  public Section run(Progress progress) {
    progress.begin("crowd: filling the store");
    try (FilledStore store = FilledStore.start(size.people);
        EmbeddedKafka kafka = EmbeddedKafka.start()) {
      progress.begin("crowd: writing and reading");
      kafka.createTopic(TOPIC, Pass.PARTITIONS);
      Properties settings = new Properties();
      kafka.clientSettings().forEach((name, value) -> settings.put(name, value.toString()));
      settings.putAll(Contender.S4.newKey());
      settings.putAll(store.settings());
      Table table = Table.of("crowd", List.of("records/s", "MiB in use after a collection"));
      for (String line : runClient(settings).lines().toList()) {
        List<String> cells = List.of(line.split(CrowdClient.BETWEEN_CELLS, -1));
        table.add(cells.get(0), cells.subList(1, cells.size()));
      }
      store.requirePeople(size.people);
      return new Section("Crowd", describe(store) + table, "", Map.of());
    }
  }

  private String describe(FilledStore store) {
    return String.format(
        Locale.ROOT,
        """
        %,d records of people drawn at random from %,d, in a JVM with a heap of %d MiB.
        The people take %,d MiB in %s.

        """,
        size.records,
        size.people,
        size.heapMib,
        store.bytes() >> 20,
        store.version());
  }

  /** The settings go to its standard input, as they hold a key. */
  private String runClient(Properties settings) {
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx" + size.heapMib + "m",
            "-XX:+UseG1GC",
            "-XX:+ExitOnOutOfMemoryError",
            "-XX:+DisplayVMOutputToStderr",
            "-Xlog:disable",
            "-Dorg.slf4j.simpleLogger.defaultLogLevel=off",
            CrowdClient.class.getName(),
            TOPIC,
            Integer.toString(size.people),
            Integer.toString(size.records));
    builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
    try {
      Process client = builder.redirectError(ProcessBuilder.Redirect.INHERIT).start();
      try (OutputStream in = client.getOutputStream()) {
        settings.store(in, null);
      }
      String rows = new String(client.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      requireSuccess(client.onExit().join().exitValue());
      return rows;
    } catch (IOException e) {
      throw Failure.unable("cannot run the crowd's client: " + e, "check JAVA_HOME");
    }
  }

  private void requireSuccess(int exitCode) {
    if (exitCode == OUT_OF_MEMORY) {
      throw new Failure(
          Failure.FINDING,
          "the crowd's client did not fit a heap of " + size.heapMib + " MiB",
          "this is a bug in s4sigma; please report it");
    }
    if (exitCode != 0) {
      throw Failure.unable("the crowd's client exited with " + exitCode, "see its error above");
    }
  }
}
