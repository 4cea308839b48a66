package io.s4sigma.cipher.internal;

/**
 * Multiplication by x^k, for k from 1 to 32, in GF(2^128) modulo x^128 + x^7 + x^2 + x + 1.
 *
 * <p>A symbol is two longs, and bit i of the pair is the coefficient of x^i. There are only shifts
 * and XORs here, so neither the symbol nor k decides a branch or an address.
 */
final class Field {
  private Field() {}

  /** The low half of the product. */
  static long low(long low, long high, int k) {
    return (low << k) ^ reduce(high >>> -k);
  }

  /** The low half of u·x^k + v·x^n, with one reduction for both. */
  static long lowOfSum(long ul, long uh, int k, long vl, long vh, int n) {
    return (ul << k) ^ (vl << n) ^ reduce((uh >>> -k) ^ (vh >>> -n));
  }

  /** Bits that were shifted out come back times x^7 + x^2 + x + 1. */
  private static long reduce(long over) {
    return over ^ (over << 1) ^ (over << 2) ^ (over << 7);
  }

  /** The high half of the product. With k at most 32, the reduction does not reach it. */
  static long high(long low, long high, int k) {
    return (high << k) | (low >>> -k);
  }
}
