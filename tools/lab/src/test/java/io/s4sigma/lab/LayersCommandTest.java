package io.s4sigma.lab;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.lab.LayersCommand.Cell;
import io.s4sigma.lab.internal.attacks.Attack;
import io.s4sigma.lab.internal.game.Advantage;
import io.s4sigma.lab.internal.layers.Breach;
import io.s4sigma.lab.internal.layers.LayerAttack;
import io.s4sigma.lab.internal.layers.Reach;
import io.s4sigma.lab.internal.layers.Theft;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LayersCommandTest {
  private final StringWriter err = new StringWriter();

  @Test
  void oneLayersKeysWinNothingAndEveryControlWinsAll() {
    Run run = Run.lab("layers", "--trials", "5");

    for (LayerAttack attack : LayerAttack.values()) {
      String losses = attack.forges() ? "0, by GCM's tag +0, by the outer tag" : "0 +0";
      assertThat(run.out()).containsPattern(attack + " +" + losses + " +10 +10\\R");
    }
    assertThat(run.out())
        .containsPattern("r is a counter +0.000 +- +holds")
        .containsPattern("G is known +0.000 +- +holds")
        .containsPattern("control: both +1.000 +swapped start +broken")
        .containsPattern("control: a counter in format 2 +1.000 +swapped start +broken");
    assertThat(run.err()).isEmpty();
    assertThat(run.exit()).isZero();
  }

  /** A win, a forgery that never reached the layer under test, and a control that lost. */
  @ParameterizedTest
  @CsvSource({
    "OUTER, DECRYPT, WON",
    "OUTER, FLIP, WON",
    "OUTER, FLIP, NOWHERE",
    "OUTER, SHORTEN, REFUSED_OTHERWISE",
    "INNER, REPLACE, PAST_OUTER_TAG",
    "BOTH, SHORTEN, PAST_OUTER_TAG",
    "FORMAT_2, REUSE_PAD, NOWHERE"
  })
  void oneAttemptThatEndsOtherwiseIsAFinding(Theft theft, LayerAttack attack, Reach reach) {
    Cell cell = new Cell(theft, attack, List.of(theft.expected(attack), reach));

    assertThat(LayersCommand.reportSurprises(new PrintWriter(err), List.of(cell), List.of()))
        .isEqualTo(1);
    assertThat(err.toString()).contains("Unexpected", attack.toString(), theft.toString());
  }

  @ParameterizedTest
  @CsvSource({"OUTER, 100", "INNER, 100", "BOTH, 0", "FORMAT_2, 0"})
  void aBrokenLayerOrAControlThatHoldsIsAFinding(Breach breach, int wins) {
    var game = new Breach.Result(breach, Attack.SWAPPED_START, new Advantage(100, 0, wins));

    assertThat(LayersCommand.reportSurprises(new PrintWriter(err), List.of(), List.of(game)))
        .isEqualTo(1);
    assertThat(err.toString()).contains(breach.toString());
  }
}
