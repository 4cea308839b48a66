package io.s4sigma.lab.internal.experiments;

import io.s4sigma.lab.internal.algebra.BinaryField;
import io.s4sigma.lab.internal.algebra.Field;
import io.s4sigma.lab.internal.algebra.TabulatedField;
import io.s4sigma.lab.internal.game.Model;
import io.s4sigma.lab.internal.modes.Cbc;
import io.s4sigma.lab.internal.modes.Cfb;
import io.s4sigma.lab.internal.selfsync.KafkaParameters;
import io.s4sigma.lab.internal.selfsync.S4Sigma;
import io.s4sigma.lab.internal.selfsync.StandAlone;
import io.s4sigma.lab.internal.systems.Aes;
import io.s4sigma.lab.internal.systems.Cryptosystem;
import io.s4sigma.lab.internal.systems.Shift;
import java.util.Optional;
import java.util.random.RandomGenerator;

/** The systems of the table, and what the paper says of them. */
public enum TableSystem {
  CBC("CBC"),
  DCBC("DCBC"),
  CFB("CFB"),
  MDCBC("MDCBC"),
  MCFB("MCFB"),
  /** The Kafka parameters, as shipped. */
  S4("S4"),
  /** The paper's S4σ over GF(256) with n = 16, so that its security parameter is 128 too. */
  S4_SMALL_FIELD("S4-GF256"),
  S4_NO_MASK("S4-no-mask"),
  /** A record of format 2 that stands alone, as shipped. */
  ALONE("ALONE"),
  ALONE_COUNTER("ALONE-counter");

  private static final class SmallField {
    static final Field GF256 = new TabulatedField(BinaryField.ofDegree(8));
  }

  private final String label;

  TableSystem(String label) {
    this.label = label;
  }

  /** Gen: the system under a fresh key. */
  public Cryptosystem generate(RandomGenerator random) {
    return switch (this) {
      case CBC -> Cbc.plain(Aes.generate(random));
      case DCBC -> Cbc.delayed(Aes.generate(random));
      case CFB -> Cfb.plain(Aes.generate(random));
      case MDCBC -> Cbc.modified(Aes.generate(random), Shift.STANDARD);
      case MCFB -> Cfb.modified(Aes.generate(random), Shift.STANDARD);
      case S4 -> KafkaParameters.generate(random);
      case S4_SMALL_FIELD -> S4Sigma.generate(SmallField.GF256, 16, 2, 2, random);
      case S4_NO_MASK -> KafkaParameters.generate(random).unmasked();
      case ALONE -> StandAlone.withRandomR(KafkaParameters.generate(random));
      case ALONE_COUNTER -> StandAlone.withCounter(KafkaParameters.generate(random), 1);
    };
  }

  /** A verdict of the paper, and where it stands. */
  public record Claim(Verdict verdict, String source) {
    @Override
    public String toString() {
      return verdict + " (" + source + ")";
    }
  }

  /** What the paper claims, if anything. It is only ever shown beside a measurement. */
  public Optional<Claim> claim(Model model) {
    return switch (this) {
      case CBC -> table1(true);
      case DCBC -> table1(model != Model.RANDOM_IV_E);
      case CFB -> table1(model.chosenIv());
      case MDCBC -> brokenIf(model.includes(Model.RANDOM_IV_SE), "Lemma 3");
      case MCFB -> brokenIf(model.chosenIv(), "Lemma 5");
      case S4, S4_SMALL_FIELD -> table1(false);
      case S4_NO_MASK, ALONE, ALONE_COUNTER -> Optional.empty();
    };
  }

  /**
   * The verdict that we expect, if any. What we ship must hold. What is weak on purpose must break,
   * since a game that cannot break it shows nothing.
   */
  Optional<Verdict> expected(Model model) {
    return switch (this) {
      case S4, ALONE -> Optional.of(Verdict.HOLDS);
      case S4_SMALL_FIELD, S4_NO_MASK, ALONE_COUNTER -> Optional.of(Verdict.BROKEN);
      case CBC, DCBC, CFB, MDCBC, MCFB -> claim(model).map(Claim::verdict);
    };
  }

  private static Optional<Claim> table1(boolean broken) {
    return Optional.of(new Claim(broken ? Verdict.BROKEN : Verdict.HOLDS, "Table 1"));
  }

  private static Optional<Claim> brokenIf(boolean broken, String source) {
    return broken ? Optional.of(new Claim(Verdict.BROKEN, source)) : Optional.empty();
  }

  @Override
  public String toString() {
    return label;
  }
}
