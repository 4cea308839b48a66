package io.s4sigma.lab.internal.attacks;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.game.Adversary;
import io.s4sigma.lab.internal.game.Oracle;
import io.s4sigma.lab.internal.game.Oracles;
import io.s4sigma.lab.internal.systems.Description;
import java.util.HashMap;
import java.util.Map;
import java.util.random.RandomGenerator;

/**
 * Looks for two records that stand alone and start in (r, r + 1) and (r + 1, r), as neighbours do
 * if r is a counter. The same two AES outputs then pad their first blocks, crosswise.
 *
 * <p>The left message is zeros, so ℘(p) is (z, z) for one unknown z, and c' − L_j s is ℘(s) + z·g
 * with g = F_j (1, 1). Swap the second record's symbols and subtract: ℘(s) cancels, and what is
 * left is a multiple of a known vector. For the random message on the right, it is not.
 */
record SwappedStart(Oracle oracle) implements Adversary {
  private static final int MAX_RECORDS = 4;

  private record FirstBlock(Vector y, Vector g) {}

  @Override
  public int guess(Oracles oracles, RandomGenerator coins) {
    Description system = oracles.description();
    Vector ones = Vector.of(system.field(), 1, 1);
    Map<Vector, FirstBlock> seen = new HashMap<>();

    for (int record = 0; record < MAX_RECORDS; record++) {
      Transcript session = Transcript.open(oracles, oracle);
      Observer observer = Observer.synchronize(system, session);
      Vector s = observer.state();
      Vector g = system.matrices().orElseThrow().modes().get(observer.j()).F().times(ones);
      Vector y = observer.see(session.finish(system.zeroBlock(), system.randomBlock(coins)));

      FirstBlock earlier = seen.get(swap(s));
      if (earlier != null) {
        return parallel(earlier.y().minus(swap(y)), earlier.g().minus(swap(g))) ? 0 : 1;
      }
      seen.put(s, new FirstBlock(y, g));
    }
    return 1;
  }

  private static Vector swap(Vector block) {
    return block.slice(1, 2).concat(block.slice(0, 1));
  }

  private static boolean parallel(Vector u, Vector v) {
    return u.field().multiply(u.get(0), v.get(1)).equals(u.field().multiply(u.get(1), v.get(0)));
  }
}
