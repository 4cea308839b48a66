package io.s4sigma.lab.internal.systems;

import io.s4sigma.lab.internal.algebra.Vector;

/** The decrypting side, Dec. */
public interface Receiver {
  /** Returns δ(ŝ, c), and moves to the state β(ŝ, c). */
  Vector decrypt(Vector c);

  /** Returns ε(ŝ, p), and does not move. The oracle SE encrypts with this. */
  Vector ciphertextOf(Vector p);

  /** The state ŝ in which the next block will be decrypted. */
  Vector state();
}
