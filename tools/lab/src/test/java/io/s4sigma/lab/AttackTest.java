package io.s4sigma.lab;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.lab.internal.attacks.Attack;
import io.s4sigma.lab.internal.experiments.TableSystem;
import io.s4sigma.lab.internal.game.Advantage;
import io.s4sigma.lab.internal.game.Game;
import io.s4sigma.lab.internal.game.Model;
import io.s4sigma.lab.internal.modes.Cbc;
import io.s4sigma.lab.internal.selfsync.KafkaParameters;
import io.s4sigma.lab.internal.selfsync.S4Sigma;
import io.s4sigma.lab.internal.selfsync.StandAlone;
import io.s4sigma.lab.internal.systems.Aes;
import io.s4sigma.lab.internal.systems.Cryptosystem;
import io.s4sigma.lab.internal.systems.Matrices;
import io.s4sigma.lab.internal.systems.Shift;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each attack wins where it is meant to, and loses once its premise is taken away. */
class AttackTest {
  private static final int TRIALS = 8;

  private final SplittableRandom random = new SplittableRandom(1);

  @ParameterizedTest
  @CsvSource({
    "BLOCKWISE,        CBC,            RANDOM_IV_E,    1",
    "BLOCKWISE,        DCBC,           RANDOM_IV_E,    0",
    "DCBC_COLLISION,   DCBC,           RANDOM_IV_SE,   1",
    "DCBC_COLLISION,   DCBC,           RANDOM_IV_E,    0",
    "DCBC_COLLISION,   MDCBC,          RANDOM_IV_SE,   0",
    "REPEATED_IV,      CBC,            CHOSEN_IV_E,    1",
    "REPEATED_IV,      DCBC,           CHOSEN_IV_E,    1",
    "REPEATED_IV,      CFB,            CHOSEN_IV_SE,   1",
    "REPEATED_IV,      MCFB,           CHOSEN_IV_E,    0",
    "CROSS_ORACLE,     DCBC,           CHOSEN_IV_BOTH, 1",
    "CROSS_ORACLE,     CFB,            CHOSEN_IV_BOTH, 1",
    "CROSS_ORACLE,     CFB,            RANDOM_IV_BOTH, 0",
    "MDCBC_LEMMA,      MDCBC,          RANDOM_IV_SE,   1",
    "MDCBC_LEMMA,      MDCBC,          CHOSEN_IV_E,    0",
    "MCFB_LEMMA,       MCFB,           CHOSEN_IV_E,    1",
    "MCFB_LEMMA,       MCFB,           CHOSEN_IV_SE,   1",
    "KNOWN_IV,         CBC,            RANDOM_IV_E,    1",
    "KNOWN_IV,         DCBC,           RANDOM_IV_E,    0",
    "SYMBOL_COLLISION, S4_SMALL_FIELD, RANDOM_IV_E,    1",
    "SYMBOL_COLLISION, S4_NO_MASK,     RANDOM_IV_E,    0",
    "STATE_ECHO,       S4_NO_MASK,     RANDOM_IV_SE,   1",
    "STATE_ECHO,       S4,             RANDOM_IV_SE,   0",
    "STATE_ECHO,       ALONE,          RANDOM_IV_E,    0",
    "SWAPPED_START,    ALONE_COUNTER,  RANDOM_IV_E,    1",
    "SWAPPED_START,    ALONE_COUNTER,  RANDOM_IV_SE,   1",
    "SWAPPED_START,    ALONE,          RANDOM_IV_E,    0"
  })
  void hasTheAdvantageThatTheoryGivesIt(
      Attack attack, TableSystem subject, Model model, double expected) {
    assertThat(advantages(attack, subject.generate(random), model)).containsExactly(expected);
  }

  @Test
  void noAttackBreaksThePapersOwnSystemOverALargeField() {
    S4Sigma system =
        new S4Sigma(Matrices.random(Aes.FIELD, 2, 2, 2, random), Aes.generate(random), true);
    Game game = new Game(system, Model.CHOSEN_IV_BOTH);
    assertThat(
            Stream.of(Attack.values())
                .flatMap(attack -> attack.adversaries(game.model(), system.description()).stream())
                .map(adversary -> Advantage.ofTrial(game, adversary, random).value()))
        .isNotEmpty()
        .containsOnly(0.0);
  }

  @Test
  void theOutputDelayStopsTheEchoThroughEButNotThroughSe() {
    Matrices matrices = KafkaParameters.generate(random).description().matrices().orElseThrow();
    S4Sigma delayed = new S4Sigma(matrices, Aes.generate(random), true);
    assertThat(advantages(Attack.STATE_ECHO, delayed, Model.RANDOM_IV_BOTH))
        .containsExactly(0.0, 1.0);
  }

  @Test
  void mdcbcFallsToARepeatedIvIfItsFunctionKeepsFewBits() {
    Cryptosystem system = Cbc.modified(Aes.generate(random), new Shift(127));
    assertThat(advantages(Attack.REPEATED_IV, system, Model.CHOSEN_IV_E).get(0)).isPositive();
  }

  @Test
  void theSwapNeedsNeighboursAndNotJustAPredictableR() {
    Cryptosystem system = StandAlone.withCounter(KafkaParameters.generate(random), 2);
    assertThat(advantages(Attack.SWAPPED_START, system, Model.CHOSEN_IV_BOTH))
        .containsExactly(0.0, 0.0);
  }

  private List<Double> advantages(Attack attack, Cryptosystem system, Model model) {
    Game game = new Game(system, model);
    return attack.adversaries(model, system.description()).stream()
        .map(
            adversary ->
                Stream.generate(() -> Advantage.ofTrial(game, adversary, random))
                    .limit(TRIALS)
                    .reduce(Advantage::plus)
                    .orElseThrow()
                    .value())
        .toList();
  }
}
