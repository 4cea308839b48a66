package io.s4sigma.lab;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.Table;
import io.s4sigma.lab.internal.algebra.Field;
import io.s4sigma.lab.internal.algebra.PrimeField;
import io.s4sigma.lab.internal.experiments.SyncFault;
import io.s4sigma.lab.internal.experiments.TableSystem;
import io.s4sigma.lab.internal.selfsync.S4Sigma;
import io.s4sigma.lab.internal.systems.Cryptosystem;
import io.s4sigma.lab.internal.systems.Shift;
import java.io.PrintWriter;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code s4 lab sync}. */
@Command(
    name = "sync",
    description = "Measure how soon each system synchronizes, with S4 over a field of your choice.")
final class SyncCommand implements Callable<Integer> {
  private static final List<TableSystem> SUBJECTS =
      List.of(
          TableSystem.CBC,
          TableSystem.DCBC,
          TableSystem.CFB,
          TableSystem.MDCBC,
          TableSystem.MCFB,
          TableSystem.S4);

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Mixin private final SamplingOptions experiment = new SamplingOptions();

  @Option(
      names = "--field",
      paramLabel = "Q",
      converter = FieldConverter.class,
      description = "Size of the field: a prime, or 2^k (default: 7).")
  Field field = PrimeField.of(7);

  @Option(
      names = "--dimension",
      paramLabel = "N",
      description = "Symbols in a block, and also t_s (default: ${DEFAULT-VALUE}).")
  int n = 3;

  @Option(
      names = "--modes",
      paramLabel = "N",
      description = "Number of modes (default: ${DEFAULT-VALUE}).")
  int modes = 2;

  private int violations;

  @Override
  public Integer call() {
    int trials = experiment.trials(spec, 1);
    SamplingOptions.inRange(spec, "--dimension", n, 1, 64);
    SamplingOptions.inRange(spec, "--modes", modes, 1, 256);

    Table table = new Table().row("system", "start", "join", "change", "drop", "insert");
    for (TableSystem subject : SUBJECTS) {
      table.row(row(subject.toString(), subject::generate, trials));
    }
    table.row(
        row(
            "S4 over " + field + ", n = " + n + ", modes = " + modes,
            random -> S4Sigma.generate(field, n, modes, n, random),
            trials));

    PrintWriter out = spec.commandLine().getOut();
    out.println(
        "Steps until a receiver is right for good: the most in " + trials + " trials / the bound.");
    out.println(
        "It starts with the IV, joins without it, or meets a changed, dropped or inserted block.");
    out.println("MDCBC and MCFB have n_0 = " + Shift.STANDARD.n0() + ".");
    out.println();
    table.lines().forEach(out::println);
    out.println();
    out.println(
        violations == 0 ? "Every run kept its bound." : violations + " runs broke their bound.");
    return violations == 0 ? 0 : Failure.FINDING;
  }

  private Object[] row(String name, Function<RandomGenerator, Cryptosystem> gen, int trials) {
    RandomGenerator random = new SplittableRandom(experiment.seed);
    Map<SyncFault, Integer> most = new EnumMap<>(SyncFault.class);
    Map<SyncFault, Integer> bounds = new EnumMap<>(SyncFault.class);
    for (int trial = 0; trial < trials; trial++) {
      Cryptosystem system = gen.apply(random);
      for (SyncFault fault : SyncFault.values()) {
        int steps = fault.stepsToRecover(system, random);
        int bound = fault.bound(system.description());
        most.merge(fault, steps, Math::max);
        bounds.merge(fault, bound, Math::max);
        violations += steps > bound ? 1 : 0;
      }
    }
    return Stream.concat(
            Stream.of(name), most.keySet().stream().map(m -> most.get(m) + " / " + bounds.get(m)))
        .toArray();
  }
}
