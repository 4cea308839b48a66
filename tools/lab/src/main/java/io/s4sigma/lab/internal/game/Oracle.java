package io.s4sigma.lab.internal.game;

/** The two left-or-right blockwise oracles (Definitions 1 and 2). */
public enum Oracle {
  /** Encrypts as the transmitter does, output delay included. */
  E,
  /** Encrypts with the receiver's state and update, and so answers at once. */
  SE
}
