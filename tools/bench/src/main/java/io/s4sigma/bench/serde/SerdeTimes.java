package io.s4sigma.bench.serde;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.report.Comparison;
import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.report.Section;
import io.s4sigma.bench.report.Table;
import io.s4sigma.bench.workload.Effort;
import io.s4sigma.bench.workload.Experiment;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.runner.RunnerException;

/** The time and the allocation to seal or open one record. */
public final class SerdeTimes implements Experiment {
  private static final List<Integer> SMALL = List.of(100, 1024);
  private static final List<Integer> LARGE = List.of(1 << 20);

  /** Each round of the main cases takes a minute. */
  private static final int MAX_ROUNDS = 4;

  private static final String NOTE =
      """

      S4 is format 3. Its inner layer may add 1.25 times Tink's time to format 2's.
      (S4 - format 2) / Tink is what it does add, round by round.
      """;

  private static final class Case {
    final JmhFork fork;
    final boolean main;
    final Comparison nanos = new Comparison();
    final Comparison allocated = new Comparison();
    String name;

    Case(JmhFork fork, boolean main) {
      this.fork = fork;
      this.main = main;
      this.name = fork.name();
    }
  }

  private final Effort effort;
  private final Path log;
  private final List<Case> cases = new ArrayList<>();

  public SerdeTimes(Effort effort, List<Path> javas, Path log) {
    this.effort = effort;
    this.log = log;
    add(true, SMALL, 1, 1, null);
    if (effort.allCases()) {
      add(false, LARGE, 1, 1, null);
      add(false, List.of(100), 2, 1, null);
      add(false, List.of(100), 1, 1000, null);
    }
    javas.forEach(java -> add(false, SMALL, 1, 1, java));
  }

  private void add(
      boolean main, List<Integer> sizes, int threads, int partitions, @Nullable Path java) {
    for (int bytes : sizes) {
      for (String method : List.of("seal", "open")) {
        cases.add(new Case(new JmhFork(method, bytes, threads, partitions, java), main));
      }
    }
  }

  private int rounds(Case of) {
    return of.main ? Math.min(effort.rounds(), MAX_ROUNDS) : effort.sideRounds();
  }

  @Override
  public int steps() {
    return cases.stream().mapToInt(this::rounds).sum();
  }

  @Override
  public Section run(Progress progress) throws IOException, RunnerException {
    Files.writeString(log, "");
    for (int round = 0; round < effort.rounds(); round++) {
      for (Case next : cases) {
        if (round < rounds(next)) {
          Path java = next.fork.java();
          progress.begin("serde: " + next.fork.name() + (java == null ? "" : ", on " + java));
          measure(next, round);
        }
      }
    }
    return section();
  }

  private void measure(Case next, int round) throws IOException, RunnerException {
    List<Contender> contenders = new ArrayList<>(List.of(Contender.TINK, Contender.S4));
    if (next.fork.threads() == 1) {
      contenders.add(Contender.S4_FORMAT_2);
    }
    // Plain Kafka only gives the scale, so it is not worth many rounds.
    if (next.main && round == 0) {
      contenders.add(Contender.PLAIN);
    }
    for (Contender contender : Contender.inTurn(contenders, round)) {
      try (PrintStream out =
          new PrintStream(
              Files.newOutputStream(log, StandardOpenOption.APPEND),
              true,
              StandardCharsets.UTF_8)) {
        JmhFork.Result result = next.fork.run(contender, effort, out);
        next.nanos.of(contender).add(result.nanos());
        next.allocated.of(contender).add(result.allocated());
        if (next.fork.java() != null) {
          next.name = next.fork.name() + ", JDK " + result.jdk();
        }
      }
    }
  }

  private Section section() {
    Table table =
        new Table(
            List.of(
                "ns per record",
                "plain",
                "Tink",
                "S4",
                "S4 / Tink",
                "format 2",
                "format 2 / Tink",
                "(S4 - format 2) / Tink",
                "B allocated by each"));
    Map<String, Comparison> bars = new LinkedHashMap<>();
    for (Case done : cases) {
      table.add(
          done.name,
          done.nanos.cells("%,.0f"),
          done.nanos.cell(Contender.S4_FORMAT_2, "%,.0f"),
          done.nanos.ratio(Contender.S4_FORMAT_2, Contender.TINK),
          done.nanos.innerLayerOverPeer(),
          done.allocated.medians("%,.0f"));
      if (done.main) {
        bars.put(done.name, done.nanos);
      }
    }
    return new Section("Serde", table + NOTE, "ns per record (lower is better)", bars);
  }
}
