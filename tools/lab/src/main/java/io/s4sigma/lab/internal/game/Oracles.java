package io.s4sigma.lab.internal.game;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.systems.Description;

/** All that an adversary can reach. A call against the rules throws {@link RuleViolation}. */
public interface Oracles {
  Model model();

  Description description();

  /** Opens a session with a random IV. Any number of sessions may be open at once. */
  Session open(Oracle oracle);

  /** Opens a session with a chosen IV, if the model allows that. */
  Session open(Oracle oracle, Vector iv);
}
