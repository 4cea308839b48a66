package io.s4sigma.lab.internal.systems;

import io.s4sigma.lab.internal.algebra.Vector;

/** The encrypting side, Enc. */
public interface Transmitter {
  /** Returns ε(s, p), and moves to the state φ(s, p). */
  Vector encrypt(Vector p);

  /** The state s in which the next block will be encrypted. */
  Vector state();
}
