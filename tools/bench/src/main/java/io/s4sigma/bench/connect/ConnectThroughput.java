package io.s4sigma.bench.connect;

import io.s4sigma.demo.connect.ConnectBenchmark;
import io.s4sigma.demo.connect.DemoCluster;
import io.s4sigma.local.connect.Pipeline;
import io.s4sigma.local.connect.Worker;
import io.s4sigma.local.connect.WorkerException;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;

/** Times one pipeline with and without the transforms, in turns on one worker. */
public final class ConnectThroughput {
  /** Hands it to the demo's command. */
  public static final class Provider implements ConnectBenchmark {
    @Override
    public void run(DemoCluster cluster, PrintWriter out) throws IOException {
      new ConnectThroughput(cluster, out).compare(RECORDS, ROUNDS);
    }
  }

  private static final int RECORDS = 200_000;
  private static final int ROUNDS = 5;
  private static final int VALUE_BYTES = 1024;
  private static final Duration LOOK_EVERY = Duration.ofMillis(5);

  private final DemoCluster cluster;
  private final PrintWriter out;
  private final Path input;
  private int runs;

  private ConnectThroughput(DemoCluster cluster, PrintWriter out) {
    this.cluster = cluster;
    this.out = out;
    this.input = cluster.home().file("values.txt");
  }

  private void compare(int records, int rounds) throws IOException {
    writeInput(records);
    out.printf(
        Locale.ROOT,
        "File source > broker > file sink, %,d values of 1 KiB, in records/s.%n%n",
        records);
    out.printf(Locale.ROOT, "%-10s%12s%12s%8s%n", "round", "plain", "encrypted", "ratio");
    List<Double> ratios = new ArrayList<>();
    for (int round = 0; round <= rounds; round++) {
      // Each goes first in every other round.
      boolean encryptedFirst = round % 2 == 0;
      double first = records / seconds(encryptedFirst);
      double second = records / seconds(!encryptedFirst);
      double plain = encryptedFirst ? second : first;
      double encrypted = encryptedFirst ? first : second;
      out.printf(
          Locale.ROOT,
          "%-10s%,12.0f%,12.0f%8.2f%n",
          round == 0 ? "warm-up" : round,
          plain,
          encrypted,
          encrypted / plain);
      if (round > 0) {
        ratios.add(encrypted / plain);
      }
    }
    Collections.sort(ratios);
    out.printf(
        Locale.ROOT,
        "%nMedian ratio %.2f (%.2f to %.2f), on %d cores and Java %d.%n",
        ratios.get(rounds / 2),
        ratios.get(0),
        ratios.get(rounds - 1),
        Runtime.getRuntime().availableProcessors(),
        Runtime.version().feature());
  }

  private void writeInput(int records) throws IOException {
    Random random = new Random(1);
    byte[] bytes = new byte[VALUE_BYTES / 4 * 3];
    try (BufferedWriter lines = Files.newBufferedWriter(input)) {
      for (int i = 0; i < records; i++) {
        random.nextBytes(bytes);
        lines.write(Base64.getEncoder().encodeToString(bytes));
        lines.newLine();
      }
    }
  }

  /** From the first line in the sink's file to the last, which leaves out the tasks' start. */
  private double seconds(boolean encrypted) throws IOException {
    Worker worker = cluster.worker();
    Pipeline pipeline = cluster.pipeline("run-" + runs++, input);
    if (encrypted) {
      pipeline.wholeValues(cluster.keyring());
    }
    // Otherwise the source would get a head start that is not timed.
    worker.put(pipeline.sinkName(), pipeline.sink());
    worker.await("the sink to join", () -> hasJoined(pipeline), pipeline.sinkName());
    worker.put(pipeline.sourceName(), pipeline.source());

    worker.await("the first line", LOOK_EVERY, () -> pipeline.progress() > 0);
    double share = 1 - pipeline.progress();
    long start = System.nanoTime();
    worker.await("the last line", LOOK_EVERY, () -> pipeline.progress() >= 1);
    double seconds = (double) (System.nanoTime() - start) / 1e9 / share;

    pipeline.remove(worker);
    DemoCluster.requireEqualFiles(pipeline);
    Files.delete(pipeline.output());
    cluster.kafka().admin().deleteTopics(List.of(pipeline.topic()));
    return seconds;
  }

  private boolean hasJoined(Pipeline pipeline) {
    String group = "connect-" + pipeline.sinkName();
    try {
      ConsumerGroupDescription description =
          cluster
              .kafka()
              .admin()
              .describeConsumerGroups(List.of(group))
              .describedGroups()
              .values()
              .iterator()
              .next()
              .get();
      return description.members().stream()
          .anyMatch(m -> !m.assignment().topicPartitions().isEmpty());
    } catch (ExecutionException noSuchGroupYet) {
      return false;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new WorkerException("interrupted while waiting for the sink", e);
    }
  }
}
