package io.s4sigma.lab.internal.selfsync;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.systems.Matrices;
import io.s4sigma.lab.internal.systems.Mode;

/**
 * What both sides of S4σ know from the IV and the ciphertext: the memory m and the last block c.
 */
public record History(Matrices matrices, long t, Vector m, Vector c) {
  /** Before step 1. The IV is (m(0), c(0)). */
  public static History start(Matrices matrices, Vector iv) {
    int n = matrices.M().n();
    if (iv.length() != 2 * n) {
      throw new IllegalArgumentException("the IV must have 2n = " + 2 * n + " symbols");
    }
    return new History(matrices, 1, iv.slice(0, n), iv.slice(n, 2 * n));
  }

  /** The number j = σ(t) of this step's mode. */
  public int j() {
    return matrices.sigma().mode(t, c);
  }

  public Mode mode() {
    return matrices.modes().get(j());
  }

  /** W m(t), the memory's share of the next state. */
  public Vector Wm() {
    return matrices.W().times(m);
  }

  /** m(t + 1) = M m(t) + c(t). The block just sent enters the memory only in the next step. */
  public History after(Vector next) {
    return new History(matrices, t + 1, matrices.M().times(m).plus(c), next);
  }
}
