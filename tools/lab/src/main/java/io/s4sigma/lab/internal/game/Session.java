package io.s4sigma.lab.internal.game;

import io.s4sigma.lab.internal.algebra.Vector;
import java.util.Optional;

/** One message being encrypted by an oracle, a block at a time. */
public interface Session {
  /** The IV, once the adversary may know it. */
  Optional<Vector> iv();

  /** The first state, if the system makes it public. The adversary can never choose it. */
  Optional<Vector> start();

  /** Whether each answer carries the query before it. The first answer is then c(0). */
  boolean delayed();

  /** Has p0 or p1 encrypted, according to the game's secret bit b. */
  Vector query(Vector p0, Vector p1);

  /** Ends the session, and returns the block that a delay held back. */
  Optional<Vector> stop();
}
