package io.s4sigma.lab.internal.attacks;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.game.Adversary;
import io.s4sigma.lab.internal.game.Oracle;
import io.s4sigma.lab.internal.game.Oracles;
import io.s4sigma.lab.internal.systems.Description;
import java.util.random.RandomGenerator;

/**
 * The attack of Joux, Martinet and Valette on CBC, cited in section 2. Having seen a block, the
 * adversary picks the next plaintext so that AES gets the same input again if b = 0.
 */
record Blockwise(Oracle oracle) implements Adversary {
  @Override
  public int guess(Oracles oracles, RandomGenerator coins) {
    Description system = oracles.description();
    Transcript session = Transcript.open(oracles, oracle);
    Vector p0 = system.randomBlock(coins);
    Vector before = session.chainingValue();
    session.query(p0, system.randomBlock(coins));

    Vector repeat = p0.plus(before).minus(session.chainingValue());
    Vector second = session.finish(repeat, repeat);
    return second.equals(session.ciphertexts().get(0)) ? 0 : 1;
  }
}
