package io.s4sigma.lab.internal.algebra;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;
import static java.math.BigInteger.ZERO;

import java.math.BigInteger;
import java.util.Optional;

/** Polynomials over GF(2). Bit i of a number is the coefficient of xⁱ, so adding is XOR. */
final class Polynomials {
  private Polynomials() {}

  static int degree(BigInteger a) {
    return a.bitLength() - 1;
  }

  /** Adds one shifted copy of the denser factor for each term of the sparser. */
  static BigInteger multiply(BigInteger a, BigInteger b) {
    if (a.bitCount() > b.bitCount()) {
      return multiply(b, a);
    }
    BigInteger product = ZERO;
    for (BigInteger rest = a; rest.signum() != 0; rest = rest.clearBit(degree(rest))) {
      product = product.xor(b.shiftLeft(degree(rest)));
    }
    return product;
  }

  /** With a modulus xᵏ + r, replaces xᵏ by r until the degree is below k. */
  static BigInteger remainder(BigInteger a, BigInteger modulus) {
    int k = degree(modulus);
    BigInteger rest = a;
    while (degree(rest) >= k) {
      rest = rest.xor(multiply(rest.shiftRight(k), modulus));
    }
    return rest;
  }

  /** Euclid's algorithm. It is empty if a and the modulus share a factor. */
  static Optional<BigInteger> inverse(BigInteger a, BigInteger modulus) {
    // Throughout, u = g·a and v = h·a modulo the modulus.
    BigInteger u = a;
    BigInteger v = modulus;
    BigInteger g = ONE;
    BigInteger h = ZERO;
    while (u.signum() != 0 && v.signum() != 0) {
      int shift = degree(u) - degree(v);
      if (shift >= 0) {
        u = u.xor(v.shiftLeft(shift));
        g = g.xor(h.shiftLeft(shift));
      } else {
        v = v.xor(u.shiftLeft(-shift));
        h = h.xor(g.shiftLeft(-shift));
      }
    }
    BigInteger gcd = u.xor(v);
    return gcd.equals(ONE)
        ? Optional.of(remainder(u.equals(ONE) ? g : h, modulus))
        : Optional.empty();
  }

  /** Every irreducible polynomial of degree i divides x^(2^i) − x, so those find any factor. */
  static boolean isIrreducible(BigInteger a) {
    BigInteger x = TWO;
    BigInteger power = x;
    for (int i = 1; i <= degree(a) / 2; i++) {
      power = remainder(multiply(power, power), a);
      if (inverse(power.xor(x), a).isEmpty()) {
        return false;
      }
    }
    return true;
  }
}
