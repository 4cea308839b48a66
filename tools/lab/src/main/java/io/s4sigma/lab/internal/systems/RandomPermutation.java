package io.s4sigma.lab.internal.systems;

import io.s4sigma.lab.internal.algebra.Field;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * A uniformly random permutation, from the paper's ensemble 𝔘. Each value is drawn when it is
 * first needed, so the field may be of any size.
 */
public final class RandomPermutation implements Permutation {
  private final Map<BigInteger, BigInteger> images = new HashMap<>();
  private final Map<BigInteger, BigInteger> preimages = new HashMap<>();
  private final Field field;
  private final RandomGenerator random;

  public RandomPermutation(Field field, RandomGenerator random) {
    this.field = field;
    this.random = new SplittableRandom(random.nextLong());
  }

  @Override
  public BigInteger apply(BigInteger symbol) {
    return images.computeIfAbsent(symbol, unused -> pair(symbol, preimages));
  }

  @Override
  public BigInteger invert(BigInteger symbol) {
    return preimages.computeIfAbsent(symbol, unused -> pair(symbol, images));
  }

  /** Draws a partner that no other symbol has, and records the way back. */
  private BigInteger pair(BigInteger symbol, Map<BigInteger, BigInteger> back) {
    BigInteger partner;
    do {
      partner = field.random(random);
    } while (back.putIfAbsent(partner, symbol) != null);
    return partner;
  }
}
