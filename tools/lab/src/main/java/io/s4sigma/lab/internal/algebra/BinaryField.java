package io.s4sigma.lab.internal.algebra;

import java.math.BigInteger;

/** GF(2ᵏ): polynomials over GF(2) modulo an irreducible one. Bit i is the coefficient of xⁱ. */
public record BinaryField(BigInteger modulus) implements Field {
  public BinaryField {
    if (modulus.compareTo(BigInteger.TWO) < 0 || !Polynomials.isIrreducible(modulus)) {
      throw new IllegalArgumentException("0x" + modulus.toString(16) + " is not irreducible");
    }
  }

  /** GF(2ᵏ) modulo the first irreducible polynomial of degree k. */
  public static BinaryField ofDegree(int k) {
    if (k < 1) {
      throw new IllegalArgumentException("GF(2^k) needs k of at least 1");
    }
    BigInteger modulus = BigInteger.ONE.setBit(k);
    while (!Polynomials.isIrreducible(modulus)) {
      modulus = modulus.add(BigInteger.TWO);
    }
    return new BinaryField(modulus);
  }

  @Override
  public BigInteger size() {
    return BigInteger.ONE.shiftLeft(Polynomials.degree(modulus));
  }

  @Override
  public BigInteger add(BigInteger a, BigInteger b) {
    return a.xor(b);
  }

  @Override
  public BigInteger negate(BigInteger a) {
    return a;
  }

  @Override
  public BigInteger multiply(BigInteger a, BigInteger b) {
    return Polynomials.remainder(Polynomials.multiply(a, b), modulus);
  }

  @Override
  public BigInteger invert(BigInteger a) {
    return Polynomials.inverse(a, modulus)
        .orElseThrow(() -> new ArithmeticException("zero has no inverse"));
  }

  @Override
  public String toString() {
    return "GF(2^" + Polynomials.degree(modulus) + ")";
  }
}
