package io.s4sigma.lab.internal.game;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.s4sigma.lab.internal.algebra.PrimeField;
import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.modes.Cbc;
import io.s4sigma.lab.internal.selfsync.KafkaParameters;
import io.s4sigma.lab.internal.selfsync.Masked;
import io.s4sigma.lab.internal.selfsync.StandAlone;
import io.s4sigma.lab.internal.systems.Aes;
import io.s4sigma.lab.internal.systems.Cryptosystem;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class GameTest {
  private final SplittableRandom random = new SplittableRandom(1);
  private final Aes aes = Aes.generate(random);
  private final Cryptosystem dcbc = Cbc.delayed(aes);
  private final Vector left = Vector.of(Aes.FIELD, 1);
  private final Vector right = Vector.of(Aes.FIELD, 2);

  private Oracles oracles(Model model, int b) {
    return new Challenger(new Game(dcbc, model), b, random);
  }

  private static void assertRefused(String rule, Runnable move) {
    assertThatThrownBy(move::run).isInstanceOf(RuleViolation.class).hasMessageContaining(rule);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void interleavedSessionsEncryptTheSideThatTheBitPicks(int b) {
    Oracles oracles = oracles(Model.CHOSEN_IV_BOTH, b);
    Vector iv = Vector.of(Aes.FIELD, 77);
    Session e = oracles.open(Oracle.E, iv);
    Session se = oracles.open(Oracle.SE, iv);
    Session other = oracles.open(Oracle.E);
    Vector c = iv;
    for (int t = 1; t <= 3; t++) {
      assertThat(e.query(left, right)).isEqualTo(c);
      other.query(right, left);
      c = aes.apply(c.plus(b == 0 ? left : right));
      assertThat(se.query(left, right)).isEqualTo(c);
    }
    assertThat(e.stop()).contains(c);
    assertThat(se.stop()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(Oracle.class)
  void onlyARecordThatStandsAloneTellsItsFirstStateAndNoIvFixesIt(Oracle oracle) {
    Masked cipher = KafkaParameters.generate(random);
    Vector iv = Vector.zero(Aes.FIELD, 4);
    Oracles sessions = new Challenger(new Game(cipher, Model.CHOSEN_IV_BOTH), 0, random);
    assertThat(sessions.open(oracle, iv).start()).isEmpty();

    Game game = new Game(StandAlone.withRandomR(cipher), Model.CHOSEN_IV_BOTH);
    Oracles alone = new Challenger(game, 0, random);
    Vector s = alone.open(oracle, iv).start().orElseThrow();
    assertThat(s.get(1)).isEqualTo(s.get(0).flipBit(0));
    assertThat(alone.open(oracle, iv).start().orElseThrow()).isNotEqualTo(s);
  }

  @ParameterizedTest
  @EnumSource(Model.class)
  void aModelAllowsJustWhatItsNameSays(Model model) {
    String[] name = model.toString().split("[/&]", -1);
    Oracles oracles = oracles(model, 0);
    for (Oracle oracle : Oracle.values()) {
      if (!List.of(name).contains(oracle.name())) {
        assertRefused("no oracle", () -> oracles.open(oracle));
      } else if (name[0].equals("$IV")) {
        assertRefused("choose an IV", () -> oracles.open(oracle, left));
      } else {
        assertThat(oracles.open(oracle, left).iv()).contains(left);
      }
    }
  }

  @Test
  void aDelayHoldsBackARandomIvUntilTheFirstAnswer() {
    Session session = oracles(Model.RANDOM_IV_E, 0).open(Oracle.E);
    assertThat(session.iv()).isEmpty();
    Vector answer = session.query(left, right);
    assertThat(session.iv()).contains(answer);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aBadBlockOnEitherSideIsRefusedWhateverTheBit(int b) {
    Oracles oracles = oracles(Model.CHOSEN_IV_E, b);
    Session session = oracles.open(Oracle.E);
    for (Vector bad : List.of(left.concat(left), Vector.of(PrimeField.of(7), 1))) {
      assertRefused("two whole blocks", () -> session.query(left, bad));
      assertRefused("two whole blocks", () -> session.query(bad, left));
      assertRefused("wrong length or field", () -> oracles.open(Oracle.E, bad));
    }
  }

  @Test
  void aStoppedSessionTakesNoMore() {
    Session session = oracles(Model.RANDOM_IV_E, 0).open(Oracle.E);
    session.stop();
    assertRefused("stopped", () -> session.query(left, right));
    assertRefused("stopped", session::stop);
  }

  @Test
  void theOraclesCloseWithTheGuess() {
    List<Session> kept = new ArrayList<>();
    Adversary hoarder =
        (oracles, coins) -> {
          kept.add(oracles.open(Oracle.E));
          return 0;
        };
    new Game(dcbc, Model.RANDOM_IV_E).play(hoarder, 0, random);
    assertRefused("over", () -> kept.get(0).query(left, right));
  }

  @Test
  void requestsAreLimited() {
    Session session = oracles(Model.RANDOM_IV_E, 0).open(Oracle.E);
    for (int i = 1; i < Challenger.BUDGET; i++) {
      session.query(left, right);
    }
    assertRefused("used up", () -> session.query(left, right));
  }

  @Test
  void aGuessIsABit() {
    assertRefused(
        "0 or 1", () -> new Game(dcbc, Model.RANDOM_IV_E).play((oracles, coins) -> 2, 0, random));
  }

  @Test
  void guessingAtRandomIsNotSignificant() {
    Game game = new Game(dcbc, Model.RANDOM_IV_E);
    Advantage advantage =
        Stream.generate(() -> Advantage.ofTrial(game, (oracles, coins) -> coins.nextInt(2), random))
            .limit(2000)
            .reduce(Advantage::plus)
            .orElseThrow();
    assertThat(advantage.significant()).isFalse();
    assertThat(advantage.high()).isLessThan(0.1);
  }

  @Test
  void theIntervalIsNewcombes() {
    // Wilson's intervals at 99.9% are (0.6423, 0.8991) for 80 of 100 and (0.1750, 0.4641) for 30.
    for (Advantage advantage : List.of(new Advantage(100, 30, 80), new Advantage(100, 80, 30))) {
      assertThat(advantage.value()).isEqualTo(0.5);
      assertThat(advantage.low())
          .isCloseTo(0.5 - Math.hypot(0.8 - 0.6423, 0.4641 - 0.3), within(2e-4));
      assertThat(advantage.high())
          .isCloseTo(0.5 + Math.hypot(0.8991 - 0.8, 0.3 - 0.1750), within(2e-4));
    }
  }

  @Test
  void theFewestTrialsAreJustEnoughForAPerfectAdversary() {
    int n = Advantage.MIN_TRIALS;
    assertThat(new Advantage(n, 0, n).significant()).isTrue();
    assertThat(new Advantage(n - 1, 0, n - 1).significant()).isFalse();
  }
}
