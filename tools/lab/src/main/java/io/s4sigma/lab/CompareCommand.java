package io.s4sigma.lab;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.Table;
import io.s4sigma.lab.internal.experiments.CheckedValue;
import io.s4sigma.lab.internal.experiments.CrossCheck;
import io.s4sigma.lab.internal.experiments.CrossCheck.Shape;
import io.s4sigma.lab.internal.experiments.KeyKind;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code s4 lab compare}. */
@Command(
    name = "compare",
    description = "Check that the cipher we ship gives the same bytes as the paper's equations.")
final class CompareCommand implements Callable<Integer> {
  /** A key's values are up to this long. The last limit spans the tuned code's chunks. */
  private static final List<Integer> SIZE_LIMITS = List.of(64, 1, 200, 64, 5000);

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Mixin private final SamplingOptions experiment = new SamplingOptions();

  /** What became of one kind of record under one kind of key. */
  record Row(KeyKind kind, Shape shape, int keys, long bytes, int differences) {
    int records() {
      return keys * SIZE_LIMITS.size();
    }
  }

  @Override
  public Integer call() {
    int trials = experiment.trials(spec, 1);
    RandomGenerator random = new SplittableRandom(experiment.seed);
    List<Row> rows = new ArrayList<>();
    for (KeyKind kind : KeyKind.values()) {
      for (Shape shape : Shape.values()) {
        if (kind.format().standsAlone() || shape != Shape.ALONE) {
          rows.add(compare(kind, shape, trials, () -> kind.generate(random), random));
        }
      }
    }
    return report(spec.commandLine().getOut(), rows);
  }

  static Row compare(
      KeyKind kind, Shape shape, int trials, Supplier<KeyKind.Keys> keys, RandomGenerator random) {
    long bytes = 0;
    int differences = 0;
    for (int trial = 0; trial < trials; trial++) {
      CrossCheck check = new CrossCheck(keys.get(), shape, random);
      for (int limit : SIZE_LIMITS) {
        int length = random.nextInt(limit + 1);
        bytes += length;
        differences += check.agreesOn(CheckedValue.random(kind.format(), length, random)) ? 0 : 1;
      }
    }
    return new Row(kind, shape, trials, bytes, differences);
  }

  static int report(PrintWriter out, List<Row> rows) {
    Table table = new Table().row("key", "records", "compared", "differ");
    rows.forEach(row -> table.row(row.kind(), row.shape(), row.records(), row.differences()));
    table.lines().forEach(out::println);
    int differences = rows.stream().mapToInt(Row::differences).sum();
    out.printf(
        Locale.ROOT,
        "%nCompared %d records (%d bytes, %d keys) between the shipped cipher and the paper's"
            + " equations: %d differ.%n",
        rows.stream().mapToInt(Row::records).sum(),
        rows.stream().mapToLong(Row::bytes).sum(),
        rows.stream().mapToInt(Row::keys).sum(),
        differences);
    return differences == 0 ? 0 : Failure.FINDING;
  }
}
