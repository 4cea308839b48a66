package io.s4sigma.lab.internal.systems;

import io.s4sigma.lab.internal.algebra.Matrix;

/** The matrices of one mode j of S4σ (section 3.1). {@link #of} derives the last four. */
public record Mode(
    Matrix Q,
    Matrix E,
    Matrix L,
    Matrix B,
    Matrix F,
    Matrix inverseF,
    Matrix A,
    Matrix D,
    Matrix R) {

  /**
   * Derives R = E F⁻¹, A = R B and D = R L + Q. The paper defines D with − Q, but its proof and its
   * printed D₂ use + Q.
   */
  public static Mode of(Matrix Q, Matrix E, Matrix L, Matrix B, Matrix F) {
    Matrix inverseF = F.inverse();
    Matrix R = E.times(inverseF);
    return new Mode(Q, E, L, B, F, inverseF, R.times(B), R.times(L).plus(Q), R);
  }

  /** This mode with another D, to see what a misprint does. */
  public Mode withD(Matrix other) {
    return new Mode(Q, E, L, B, F, inverseF, A, other, R);
  }
}
