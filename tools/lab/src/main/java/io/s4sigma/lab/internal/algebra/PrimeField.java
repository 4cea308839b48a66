package io.s4sigma.lab.internal.algebra;

import java.math.BigInteger;

/** GF(p): the integers modulo a prime. */
public record PrimeField(BigInteger p) implements Field {
  public PrimeField {
    if (p.signum() <= 0 || !p.isProbablePrime(64)) {
      throw new IllegalArgumentException(p + " is not a prime");
    }
  }

  public static PrimeField of(long p) {
    return new PrimeField(BigInteger.valueOf(p));
  }

  @Override
  public BigInteger size() {
    return p;
  }

  @Override
  public BigInteger add(BigInteger a, BigInteger b) {
    return a.add(b).mod(p);
  }

  @Override
  public BigInteger negate(BigInteger a) {
    return a.negate().mod(p);
  }

  @Override
  public BigInteger multiply(BigInteger a, BigInteger b) {
    return a.multiply(b).mod(p);
  }

  @Override
  public BigInteger invert(BigInteger a) {
    return a.modInverse(p);
  }

  @Override
  public String toString() {
    return "GF(" + p + ")";
  }
}
