package io.s4sigma.lab.internal.layers;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.lab.internal.attacks.Attack;
import io.s4sigma.lab.internal.game.Advantage;
import io.s4sigma.lab.internal.game.Adversary;
import io.s4sigma.lab.internal.records.ByteStrings;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Map;
import java.util.random.RandomGenerator;

/**
 * Which layers of a record that stands alone have failed, in the paper's game. The outer one fails
 * if r is a counter, and the inner one if the adversary has G.
 */
public enum Breach {
  OUTER("r is a counter", Format.V3, true, false),
  INNER("G is known", Format.V3, false, true),
  BOTH("control: both", Format.V3, true, true),
  FORMAT_2("control: a counter in format 2", Format.V2, true, false);

  private final String label;
  final Format format;
  final boolean countsR;
  final boolean givesG;

  Breach(String label, Format format, boolean countsR, boolean givesG) {
    this.label = label;
    this.format = format;
    this.countsR = countsR;
    this.givesG = givesG;
  }

  /** The best attack's result. */
  public record Result(Breach breach, Attack attack, Advantage advantage) {
    /** The controls must break, and the others hold. */
    public boolean surprising() {
      return advantage.significant() != (breach == BOTH || breach == FORMAT_2);
    }
  }

  /** Plays each of the table's attacks that applies, with a fresh key for each trial. */
  public Result measure(int trials, RandomGenerator random) {
    Map<Attack, Advantage> scores = new EnumMap<>(Attack.class);
    for (int trial = 0; trial < trials; trial++) {
      byte[] secret = ByteStrings.random(32, random);
      AloneOracle left = new AloneOracle(this, secret, 0, random);
      AloneOracle right = new AloneOracle(this, secret, 1, random);
      for (Attack attack : Attack.values()) {
        for (Adversary adversary : attack.adversaries(left.model(), left.description())) {
          Advantage score =
              new Advantage(1, adversary.guess(left, random), adversary.guess(right, random));
          scores.merge(attack, score, Advantage::plus);
        }
      }
    }
    return scores.entrySet().stream()
        .map(score -> new Result(this, score.getKey(), score.getValue()))
        .max(Comparator.comparingDouble(result -> result.advantage().value()))
        .orElseThrow();
  }

  @Override
  public String toString() {
    return label;
  }
}
