package io.s4sigma.lab.internal.attacks;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.game.Adversary;
import io.s4sigma.lab.internal.game.Oracle;
import io.s4sigma.lab.internal.game.Oracles;
import io.s4sigma.lab.internal.systems.Description;
import java.util.Collections;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * The collision attack across E and SE (section 2.1). Once SE repeats t_s consecutive blocks of E,
 * the two should be in the same state, and the next answers are equal just when b = 0.
 *
 * <p>The paper does not say how to bring that repeat about. We give both sessions the same
 * plaintext, and the same IV if the model allows it.
 */
record CrossOracle() implements Adversary {
  /** How many runs of t_s blocks are compared. */
  private static final int RUNS = 4;

  @Override
  public int guess(Oracles oracles, RandomGenerator coins) {
    Description system = oracles.description();
    int ts = system.ts();
    Vector p = system.randomBlock(coins);

    Transcript e = Transcript.open(oracles, Oracle.E);
    for (int i = 1; i < ts + RUNS; i++) {
      e.query(p, p);
    }
    e.finish(p, p);
    List<Vector> known = e.ciphertexts();

    Transcript se =
        oracles.model().chosenIv()
            ? new Transcript(oracles, oracles.open(Oracle.SE, e.iv()))
            : Transcript.open(oracles, Oracle.SE);
    for (int sent = 1; sent < ts + RUNS; sent++) {
      se.query(p, p);
      int at =
          sent < ts
              ? -1
              : Collections.indexOfSubList(known, se.ciphertexts().subList(sent - ts, sent));
      if (at >= 0 && at + ts < known.size()) {
        return se.finish(p, system.zeroBlock()).equals(known.get(at + ts)) ? 0 : 1;
      }
    }
    return 1;
  }
}
