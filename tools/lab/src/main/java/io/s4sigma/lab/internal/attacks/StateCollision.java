package io.s4sigma.lab.internal.attacks;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.game.Adversary;
import io.s4sigma.lab.internal.game.Oracle;
import io.s4sigma.lab.internal.game.Oracles;
import io.s4sigma.lab.internal.systems.Description;
import java.util.random.RandomGenerator;

/**
 * Runs two sessions until their states can be computed from the ciphertext, and then picks
 * plaintexts that cancel the difference: AES gets the same input in both if b = 0.
 *
 * <ul>
 *   <li>After one block, this is the attack on DCBC through SE (section 2).
 *   <li>After n₀ − 1 blocks, f has wiped out s(0), and it is the attack on MDCBC (Lemma 3).
 *   <li>After no block, it works wherever the IV is the state and is known in advance.
 * </ul>
 *
 * @param blocks the random blocks that each session gets first
 */
record StateCollision(Oracle oracle, int blocks) implements Adversary {
  @Override
  public int guess(Oracles oracles, RandomGenerator coins) {
    Description system = oracles.description();
    Transcript first = Transcript.open(oracles, oracle);
    Transcript second = Transcript.open(oracles, oracle);
    for (int i = 0; i < blocks; i++) {
      first.query(system.randomBlock(coins), system.randomBlock(coins));
      second.query(system.randomBlock(coins), system.randomBlock(coins));
    }
    Vector p = system.randomBlock(coins);
    Vector cancelling = p.plus(first.chainingValue()).minus(second.chainingValue());
    return first.finish(p, p).equals(second.finish(cancelling, system.zeroBlock())) ? 0 : 1;
  }
}
