package io.s4sigma.lab;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.Table;
import io.s4sigma.lab.internal.experiments.TableCell;
import io.s4sigma.lab.internal.experiments.TableSystem;
import io.s4sigma.lab.internal.game.Advantage;
import io.s4sigma.lab.internal.game.IvRelease;
import io.s4sigma.lab.internal.game.Model;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code s4 lab table}. */
@Command(
    name = "table",
    description = "Play every attack against every system in the six LORBACPA models.")
final class TableCommand implements Callable<Integer> {
  private static final String NOTES =
      """
      "broken": the interval leaves out zero. "holds": these attacks failed, which proves nothing more.
      S4 is the cipher that we ship, and ALONE the same in a record that starts from a public r.
      Adversaries get all matrices of the S4 and ALONE systems, but never the permutation or the mask.

      S4-GF256 is the paper's system over GF(256) with n = 16, and the game must break it. The paper
      bounds collisions of whole blocks, at 2^-128, and keeps L, F and W secret. But its permutation
      acts on single symbols, which collide at 2^-8, and with the matrices those collisions show.
      S4-no-mask is S4 without its mask, and the game must break it too: when its own state is
      encrypted, the two AES outputs cancel.
      ALONE-counter is ALONE with a counter for r, and must break as well: neighbours start in
      (r, r + 1) and (r + 1, r), so the same two AES outputs pad both.
      """;

  @Spec
  @SuppressWarnings("NullAway.Init")
  private CommandSpec spec;

  @Mixin private final SamplingOptions experiment = new SamplingOptions();

  @Option(names = "--csv", description = "Print system,model,advantage,verdict.")
  private boolean csv;

  @Override
  public Integer call() {
    int trials = experiment.trials(spec, Advantage.MIN_TRIALS);
    List<Model> models = List.of(Model.values());
    List<TableCell> cells = new ArrayList<>();
    for (TableSystem subject : TableSystem.values()) {
      cells.addAll(
          TableCell.measure(subject, models, IvRelease.WITH_FIRST_ANSWER, trials, experiment.seed));
    }

    PrintWriter out = spec.commandLine().getOut();
    if (csv) {
      printCsv(out, cells);
    } else {
      printTable(out, cells, trials);
      NOTES.lines().forEach(out::println);
      printEarlyIv(out, trials);
    }
    out.flush();
    return reportSurprises(spec.commandLine().getErr(), cells);
  }

  private static void printCsv(PrintWriter out, List<TableCell> cells) {
    out.println("system,model,advantage,verdict");
    for (TableCell cell : cells) {
      out.println(cell.subject() + "," + cell.model() + "," + value(cell) + "," + cell.verdict());
    }
  }

  private void printTable(PrintWriter out, List<TableCell> cells, int trials) {
    out.println(
        "Each attack played "
            + trials
            + " games with b = 0 and "
            + trials
            + " with b = 1. Seed: "
            + experiment.seed
            + ".");
    out.println();
    Table table =
        new Table()
            .row(
                "system",
                "model",
                "advantage",
                "99.9% interval",
                "best attack",
                "verdict",
                "paper");
    for (TableCell cell : cells) {
      String claim =
          cell.subject().claim(cell.model()).map(TableSystem.Claim::toString).orElse("no claim");
      table.row(
          cell.subject(),
          cell.model(),
          value(cell),
          interval(cell),
          cell.advantage().value() > 0 ? cell.attack() : "-",
          cell.verdict(),
          cell.disagreesWithPaper() ? claim + ", differs" : claim);
    }
    table.lines().forEach(out::println);
    out.println();
  }

  /** The one cell of Table 1 that depends on how the paper is read. */
  private void printEarlyIv(PrintWriter out, int trials) {
    TableCell cell =
        TableCell.measure(
                TableSystem.DCBC,
                List.of(Model.RANDOM_IV_E),
                IvRelease.AT_OPENING,
                trials,
                experiment.seed)
            .get(0);
    out.println();
    out.println(
        "Above, a delayed oracle tells a random IV with its first answer (Definition 3). If it tells it");
    out.printf(
        "at once (Definition 1), DCBC in $IV/E measures %s %s by the %s attack: %s.%n",
        value(cell), interval(cell), cell.attack(), cell.verdict());
  }

  static int reportSurprises(PrintWriter err, List<TableCell> cells) {
    List<TableCell> surprises = cells.stream().filter(TableCell::surprising).toList();
    for (TableCell cell : surprises) {
      err.printf(
          "Unexpected: %s in %s measures %s %s: %s. Try more --trials; if it stays, report it.%n",
          cell.subject(), cell.model(), value(cell), interval(cell), cell.verdict());
    }
    return surprises.isEmpty() ? 0 : Failure.FINDING;
  }

  private static String value(TableCell cell) {
    return String.format(Locale.ROOT, "%.3f", cell.advantage().value());
  }

  private static String interval(TableCell cell) {
    return String.format(
        Locale.ROOT, "[%.3f, %.3f]", cell.advantage().low(), cell.advantage().high());
  }
}
