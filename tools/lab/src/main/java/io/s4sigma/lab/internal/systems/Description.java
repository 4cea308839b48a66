package io.s4sigma.lab.internal.systems;

import io.s4sigma.lab.internal.algebra.Field;
import io.s4sigma.lab.internal.algebra.Vector;
import java.util.Optional;
import java.util.random.RandomGenerator;

/**
 * What is public about a system. It never holds π, the AES key, the mask or a state.
 *
 * @param n the symbols in a block
 * @param delayed whether the output delay d is 1, and not 0
 * @param ts the synchronization delay t_s
 * @param f the known linear function of MDCBC and MCFB
 * @param matrices all matrices of S4σ, even those that the paper keeps secret
 * @param publicStart whether each session tells its first state, as a record that stands alone does
 */
public record Description(
    Field field,
    int n,
    boolean delayed,
    int ts,
    Optional<Shift> f,
    Optional<Matrices> matrices,
    boolean publicStart) {

  /** A system that keeps each session's first state to itself, as all of the paper's do. */
  public Description(
      Field field, int n, boolean delayed, int ts, Optional<Shift> f, Optional<Matrices> matrices) {
    this(field, n, delayed, ts, f, matrices, false);
  }

  public Description withPublicStart() {
    return new Description(field, n, delayed, ts, f, matrices, true);
  }

  /** The IV is c(0). In S4σ, m(0) goes before it. */
  public int ivLength() {
    return matrices.isPresent() ? 2 * n : n;
  }

  /** The c(0) in an IV. */
  public Vector firstCiphertext(Vector iv) {
    return iv.slice(ivLength() - n, ivLength());
  }

  public Vector randomIv(RandomGenerator random) {
    return Vector.random(field, ivLength(), random);
  }

  public Vector randomBlock(RandomGenerator random) {
    return Vector.random(field, n, random);
  }

  public Vector zeroBlock() {
    return Vector.zero(field, n);
  }
}
