package io.s4sigma.lab.internal.algebra;

import java.math.BigInteger;
import java.util.random.RandomGenerator;

/** A finite field GF(q). Its elements, the paper's symbols, are numbered from 0 to q − 1. */
public interface Field {
  /** The number of elements, q. */
  BigInteger size();

  BigInteger add(BigInteger a, BigInteger b);

  BigInteger negate(BigInteger a);

  BigInteger multiply(BigInteger a, BigInteger b);

  /** The inverse of a nonzero symbol. */
  BigInteger invert(BigInteger a);

  /** A symbol drawn uniformly. */
  default BigInteger random(RandomGenerator random) {
    int bits = size().subtract(BigInteger.ONE).bitLength();
    byte[] bytes = new byte[(bits + 7) / 8];
    BigInteger symbol;
    do {
      random.nextBytes(bytes);
      symbol = new BigInteger(1, bytes).shiftRight(8 * bytes.length - bits);
    } while (symbol.compareTo(size()) >= 0);
    return symbol;
  }
}
