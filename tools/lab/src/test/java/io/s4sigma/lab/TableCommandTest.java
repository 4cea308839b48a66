package io.s4sigma.lab;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.lab.internal.attacks.Attack;
import io.s4sigma.lab.internal.experiments.TableCell;
import io.s4sigma.lab.internal.experiments.TableSystem;
import io.s4sigma.lab.internal.game.Advantage;
import io.s4sigma.lab.internal.game.Model;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TableCommandTest {
  private static final List<String> MODELS =
      List.of("$IV/E", "IV/E", "$IV/SE", "IV/SE", "$IV/E&SE", "IV/E&SE");

  @Test
  void theCsvReproducesTable1AndBreaksTheWeakRows() {
    Run run = Run.lab("table", "--csv", "--trials", "8", "--seed", "7");
    List<String> lines = run.out().lines().toList();
    assertThat(lines.get(0)).isEqualTo("system,model,advantage,verdict");

    Map<String, String> rows = new LinkedHashMap<>();
    for (int i = 1; i < lines.size(); i++) {
      assertThat(lines.get(i)).matches("[^,]+,[^,]+,[01]\\.\\d{3},(broken|holds)");
      String[] fields = lines.get(i).split(",", -1);
      assertThat(fields[1]).isEqualTo(MODELS.get((i - 1) % 6));
      rows.merge(fields[0], fields[3].equals("broken") ? "x" : ".", String::concat);
    }
    assertThat(rows)
        .isEqualTo(
            Map.of(
                "CBC",
                "xxxxxx",
                "DCBC",
                ".xxxxx",
                "CFB",
                ".x.x.x",
                "MDCBC",
                "..xxxx",
                "MCFB",
                ".x.x.x",
                "S4",
                "......",
                "S4-GF256",
                "xxxxxx",
                "S4-no-mask",
                "xxxxxx",
                "ALONE",
                "......",
                "ALONE-counter",
                "xxxxxx"));
    assertThat(run.exit()).isZero();
    assertThat(run.err()).isEmpty();
  }

  @Test
  void theTextShowsIntervalsClaimsAndDisagreements() {
    assertThat(Run.lab("table", "--trials", "5").out())
        .containsPattern(
            "\nCBC +\\$IV/E +1.000 +\\[0.033, 1.000] +blockwise +broken +broken \\(Table 1\\)")
        .containsPattern("MCFB +IV/E .* MCFB lemma +broken +broken \\(Lemma 5\\)")
        .containsPattern("MCFB +\\$IV/E .* holds +no claim")
        .containsPattern("S4-GF256 +IV/E&SE .* broken +holds \\(Table 1\\), differs")
        .containsPattern("Definition 1.*DCBC in \\$IV/E measures 1.000 .*: broken");
  }

  @Test
  void aResultThatWeCannotExplainIsAFinding() {
    StringWriter err = new StringWriter();
    List<TableCell> cells =
        List.of(
            new TableCell(
                TableSystem.S4, Model.CHOSEN_IV_E, Attack.STATE_ECHO, new Advantage(50, 0, 50)),
            new TableCell(
                TableSystem.S4_NO_MASK,
                Model.RANDOM_IV_E,
                Attack.BLOCKWISE,
                new Advantage(50, 50, 50)),
            new TableCell(
                TableSystem.ALONE,
                Model.RANDOM_IV_E,
                Attack.SWAPPED_START,
                new Advantage(50, 0, 50)),
            new TableCell(
                TableSystem.ALONE_COUNTER,
                Model.RANDOM_IV_E,
                Attack.SWAPPED_START,
                new Advantage(50, 50, 50)));
    assertThat(TableCommand.reportSurprises(new PrintWriter(err), cells)).isEqualTo(1);
    assertThat(err.toString())
        .contains("S4 in IV/E measures 1.000", "S4-no-mask in $IV/E measures 0.000")
        .contains("ALONE in $IV/E measures 1.000", "ALONE-counter in $IV/E measures 0.000");
  }
}
