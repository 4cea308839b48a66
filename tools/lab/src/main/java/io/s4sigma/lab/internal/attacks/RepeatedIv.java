package io.s4sigma.lab.internal.attacks;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.game.Adversary;
import io.s4sigma.lab.internal.game.Oracle;
import io.s4sigma.lab.internal.game.Oracles;
import io.s4sigma.lab.internal.systems.Description;
import java.util.random.RandomGenerator;

/**
 * Opens two sessions with one IV, and asks (p, p) of one and (p, 0) of the other. If the IV fixes
 * the state, the answers are equal just when b = 0 (Corollary 1).
 *
 * <p>In MCFB the states differ, but only by some f(x). Applying f another n₀ − 1 times to the
 * answers removes that difference (Lemma 5).
 *
 * @param power how often f is applied before the answers are compared
 */
record RepeatedIv(Oracle oracle, int power) implements Adversary {
  @Override
  public int guess(Oracles oracles, RandomGenerator coins) {
    Description system = oracles.description();
    Vector iv = system.randomIv(coins);
    Vector p = system.randomBlock(coins);
    Vector first = new Transcript(oracles, oracles.open(oracle, iv)).finish(p, p);
    Vector second = new Transcript(oracles, oracles.open(oracle, iv)).finish(p, system.zeroBlock());

    Vector difference = first.minus(second);
    for (int i = 0; i < power; i++) {
      difference = system.f().orElseThrow().apply(difference);
    }
    return difference.weight() == 0 ? 0 : 1;
  }
}
