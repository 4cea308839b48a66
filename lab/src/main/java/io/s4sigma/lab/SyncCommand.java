package io.s4sigma.lab;

import io.s4sigma.lab.internal.algebra.Field;
import io.s4sigma.lab.internal.algebra.PrimeField;
import io.s4sigma.lab.internal.systems.Cryptosystem;
import io.s4sigma.lab.internal.systems.S4Sigma;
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
  private static final List<Subject> SUBJECTS =
      List.of(Subject.CBC, Subject.DCBC, Subject.CFB, Subject.MDCBC, Subject.MCFB, Subject.S4);

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Mixin private final Experiment experiment = new Experiment();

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
    Experiment.inRange(spec, "--dimension", n, 1, 64);
    Experiment.inRange(spec, "--modes", modes, 1, 256);

    TextTable table = new TextTable("system", "start", "join", "change", "drop", "insert");
    for (Subject subject : SUBJECTS) {
      table.add(row(subject.toString(), subject::generate, trials));
    }
    table.add(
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
    table.print(out);
    out.println();
    out.println(
        violations == 0 ? "Every run kept its bound." : violations + " runs broke their bound.");
    return violations == 0 ? LabCommand.OK : LabCommand.FINDING;
  }

  private Object[] row(String name, Function<RandomGenerator, Cryptosystem> gen, int trials) {
    RandomGenerator random = new SplittableRandom(experiment.seed);
    Map<Mishap, Integer> most = new EnumMap<>(Mishap.class);
    Map<Mishap, Integer> bounds = new EnumMap<>(Mishap.class);
    for (int trial = 0; trial < trials; trial++) {
      Cryptosystem system = gen.apply(random);
      for (Mishap mishap : Mishap.values()) {
        int steps = mishap.stepsToRecover(system, random);
        int bound = mishap.bound(system.description());
        most.merge(mishap, steps, Math::max);
        bounds.merge(mishap, bound, Math::max);
        violations += steps > bound ? 1 : 0;
      }
    }
    return Stream.concat(
            Stream.of(name), most.keySet().stream().map(m -> most.get(m) + " / " + bounds.get(m)))
        .toArray();
  }
}
