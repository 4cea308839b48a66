package io.s4sigma.lab;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.Table;
import io.s4sigma.lab.internal.game.Advantage;
import io.s4sigma.lab.internal.layers.Breach;
import io.s4sigma.lab.internal.layers.LayerAttack;
import io.s4sigma.lab.internal.layers.LayerTrial;
import io.s4sigma.lab.internal.layers.Reach;
import io.s4sigma.lab.internal.layers.Theft;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code s4 lab layers}. */
@Command(
    name = "layers",
    description = "Give attackers one layer of format 3, and check that the other still holds.")
final class LayersCommand implements Callable<Integer> {
  private static final String NOTES =
      """
      The outer keys are S4-sigma's and the MAC key, and G is the key of AES-GCM inside them.
      The controls run the same attacks with both, or against format 2, and must win.
      This shows that each layer is applied and checked under keys of its own. It does not show that
      either cipher is sound: "0" and "holds" mean only that these attacks failed.
      """;

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Mixin private final SamplingOptions experiment = new SamplingOptions();

  /** How far one attack got in each attempt. */
  record Cell(Theft theft, LayerAttack attack, List<Reach> attempts) {
    int count(Reach reach) {
      return Collections.frequency(attempts, reach);
    }

    boolean surprising() {
      return count(theft.expected(attack)) != attempts.size();
    }

    @Override
    public String toString() {
      int wins = count(Reach.WON);
      if (wins > 0 || !attack.forges()) {
        return Integer.toString(wins);
      }
      if (count(Reach.REFUSED_OTHERWISE) > 0) {
        return "0, by no tag";
      }
      return count(Reach.PAST_OUTER_TAG) > 0 ? "0, by GCM's tag" : "0, by the outer tag";
    }
  }

  @Override
  public Integer call() {
    int trials = experiment.trials(spec, Advantage.MIN_TRIALS);
    RandomGenerator random = new SplittableRandom(experiment.seed);
    List<Cell> cells = new ArrayList<>();
    for (Theft theft : Theft.values()) {
      cells.addAll(play(theft, trials, random));
    }
    List<Breach.Result> games =
        Stream.of(Breach.values()).map(breach -> breach.measure(trials, random)).toList();

    PrintWriter out = spec.commandLine().getOut();
    out.println(
        "Wins in "
            + 2 * trials
            + " attempts on the shipped writer and reader, by what was stolen:");
    printThefts(out, cells);
    out.println("The table's attacks on the shipped writer's records that stand alone:");
    printGames(out, games);
    NOTES.lines().forEach(out::println);
    out.flush();
    return reportSurprises(spec.commandLine().getErr(), cells, games);
  }

  /** Each trial has one attempt on a session's record, and one on a record that stands alone. */
  private static List<Cell> play(Theft theft, int trials, RandomGenerator random) {
    List<Cell> cells =
        Stream.of(LayerAttack.values())
            .map(attack -> new Cell(theft, attack, new ArrayList<>()))
            .toList();
    for (int attempt = 0; attempt < 2 * trials; attempt++) {
      LayerTrial trial = new LayerTrial(theft, attempt % 2 == 1, random);
      cells.forEach(cell -> cell.attempts().add(trial.play(cell.attack())));
    }
    return cells;
  }

  private static void printThefts(PrintWriter out, List<Cell> cells) {
    Table table = new Table().row(row("attack", Stream.of(Theft.values())));
    for (LayerAttack attack : LayerAttack.values()) {
      table.row(row(attack, cells.stream().filter(cell -> cell.attack() == attack)));
    }
    print(out, table);
  }

  private static Object[] row(Object name, Stream<?> cells) {
    return Stream.concat(Stream.of(name), cells).toArray();
  }

  private static void printGames(PrintWriter out, List<Breach.Result> games) {
    Table table = new Table().row("breach", "advantage", "best attack", "verdict");
    for (Breach.Result game : games) {
      Advantage advantage = game.advantage();
      table.row(
          game.breach(),
          String.format(Locale.ROOT, "%.3f", advantage.value()),
          advantage.value() > 0 ? game.attack() : "-",
          advantage.significant() ? "broken" : "holds");
    }
    print(out, table);
  }

  private static void print(PrintWriter out, Table table) {
    out.println();
    table.lines().forEach(out::println);
    out.println();
  }

  static int reportSurprises(PrintWriter err, List<Cell> cells, List<Breach.Result> games) {
    List<String> surprises =
        Stream.concat(
                cells.stream()
                    .filter(Cell::surprising)
                    .map(cell -> "'" + cell.attack() + "' with '" + cell.theft() + "'"),
                games.stream()
                    .filter(Breach.Result::surprising)
                    .map(game -> "the game with '" + game.breach() + "'"))
            .toList();
    surprises.forEach(what -> err.println("Unexpected: the result of " + what + ". Report it."));
    return surprises.isEmpty() ? 0 : Failure.FINDING;
  }
}
