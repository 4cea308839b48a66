package io.s4sigma.lab.internal.systems;

import io.s4sigma.lab.internal.algebra.Vector;
import java.math.BigInteger;

/** A secret permutation of a field's symbols: π in S4σ, and the block cipher in the other modes. */
public interface Permutation {
  BigInteger apply(BigInteger symbol);

  BigInteger invert(BigInteger symbol);

  /** The paper's ℘. */
  default Vector apply(Vector block) {
    return block.map(this::apply);
  }

  /** The paper's ℘⁻¹. */
  default Vector invert(Vector block) {
    return block.map(this::invert);
  }
}
