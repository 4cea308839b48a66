package io.s4sigma.lab.internal.systems;

import io.s4sigma.lab.internal.algebra.Vector;
import java.math.BigInteger;

/** The switching function σ. */
@FunctionalInterface
public interface Switching {
  /** The mode, counted from 0, of the step t ≥ 1 that follows the ciphertext block c. */
  int mode(long t, Vector c);

  /**
   * The block c as a little-endian number in base q, modulo the number of modes. It needs no clock,
   * so a receiver can join at any time.
   */
  static Switching byCiphertext(int modes) {
    return (t, c) -> {
      BigInteger number = BigInteger.ZERO;
      for (int i = c.length() - 1; i >= 0; i--) {
        number = number.multiply(c.field().size()).add(c.get(i));
      }
      return number.mod(BigInteger.valueOf(modes)).intValue();
    };
  }

  /** The modes in turn, as in the paper's example. Both sides must share the clock t. */
  static Switching byClock(int modes) {
    return (t, c) -> (int) ((t - 1) % modes);
  }
}
