package io.s4sigma.lab.internal.systems;

import io.s4sigma.lab.internal.algebra.Vector;

/** The known linear function f of MDCBC and MCFB (section 2.2): a right shift of an AES block. */
public record Shift(int bits) {
  /** Forgets a state in n₀ = 4 steps, and passes 96 of its bits to the next. */
  public static final Shift STANDARD = new Shift(32);

  public Shift {
    if (bits < 1 || bits > 127) {
      throw new IllegalArgumentException("for n_0 > 1, f must shift by 1 to 127 bits");
    }
  }

  public Vector apply(Vector x) {
    return x.map(symbol -> symbol.shiftRight(bits));
  }

  /** The least n₀ with f^n₀ = 0. */
  public int n0() {
    return (128 + bits - 1) / bits;
  }
}
