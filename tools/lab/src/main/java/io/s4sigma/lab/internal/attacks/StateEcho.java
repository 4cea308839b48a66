package io.s4sigma.lab.internal.attacks;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.game.Adversary;
import io.s4sigma.lab.internal.game.Oracle;
import io.s4sigma.lab.internal.game.Oracles;
import io.s4sigma.lab.internal.systems.Description;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * Has the state itself encrypted on the left. Then c' − L_j s = (B_j + F_j) ℘(s), and the Kafka
 * parameters make the first row of B_j + F_j zero. Only the mask stands in the way.
 */
record StateEcho(Oracle oracle) implements Adversary {
  @Override
  public int guess(Oracles oracles, RandomGenerator coins) {
    Description system = oracles.description();
    Transcript session = Transcript.open(oracles, oracle);
    Observer observer = Observer.synchronize(system, session);
    int seen = session.ciphertexts().size();
    Vector answer = session.finish(observer.state(), system.randomBlock(coins));

    // A delay lets out one more block before the answer.
    List<Vector> all = session.ciphertexts();
    all.subList(seen, all.size() - 1).forEach(observer::see);
    return observer.see(answer).get(0).signum() == 0 ? 0 : 1;
  }
}
