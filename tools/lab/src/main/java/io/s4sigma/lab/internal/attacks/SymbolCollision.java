package io.s4sigma.lab.internal.attacks;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.game.Adversary;
import io.s4sigma.lab.internal.game.Oracle;
import io.s4sigma.lab.internal.game.Oracles;
import io.s4sigma.lab.internal.systems.Description;
import io.s4sigma.lab.internal.systems.Mode;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;

/**
 * Waits for one symbol of the state to repeat, which has chance 1/q and not 1/qⁿ.
 *
 * <p>The left message is all zeros and the right one is random. Symbol i of B_j⁻¹ (c' − L_j s) is
 * π(s_i) plus a function of j and p. On the left, it therefore repeats whenever j and s_i do.
 */
record SymbolCollision(Oracle oracle) implements Adversary {
  private static final int MAX_BLOCKS = 24;

  private record Sighting(int j, int i, BigInteger symbol) {}

  @Override
  public int guess(Oracles oracles, RandomGenerator coins) {
    Description system = oracles.description();
    List<Mode> modes = system.matrices().orElseThrow().modes();
    Transcript session = Transcript.open(oracles, oracle);
    Observer observer = Observer.synchronize(system, session);
    Map<Sighting, Vector> seen = new HashMap<>();

    for (int block = 0; block < MAX_BLOCKS; block++) {
      int j = observer.j();
      Vector s = observer.state();
      Vector y =
          observer.see(session.query(system.zeroBlock(), system.randomBlock(coins)).orElseThrow());
      for (int i = 0; i < system.n(); i++) {
        Vector earlier = seen.put(new Sighting(j, i, s.get(i)), y);
        if (earlier != null) {
          return modes.get(j).B().inverse().times(y.minus(earlier)).get(i).signum() == 0 ? 0 : 1;
        }
      }
    }
    return 1;
  }
}
