package io.s4sigma.lab.internal.algebra;

import java.math.BigInteger;
import java.util.stream.IntStream;

/** A small field with its sums and products looked up, which lets many games fit in a minute. */
public final class TabulatedField implements Field {
  private static final int MAX_SIZE = 256;

  private final Field field;
  private final BigInteger[] symbols;
  private final int[][] sums;
  private final int[][] products;

  public TabulatedField(Field field) {
    if (field.size().compareTo(BigInteger.valueOf(MAX_SIZE)) > 0) {
      throw new IllegalArgumentException(field + " has more than " + MAX_SIZE + " elements");
    }
    int q = field.size().intValue();
    this.field = field;
    symbols = IntStream.range(0, q).mapToObj(BigInteger::valueOf).toArray(BigInteger[]::new);
    sums = new int[q][q];
    products = new int[q][q];
    for (int a = 0; a < q; a++) {
      for (int b = 0; b < q; b++) {
        sums[a][b] = field.add(symbols[a], symbols[b]).intValue();
        products[a][b] = field.multiply(symbols[a], symbols[b]).intValue();
      }
    }
  }

  @Override
  public BigInteger size() {
    return field.size();
  }

  @Override
  public BigInteger add(BigInteger a, BigInteger b) {
    return symbols[sums[a.intValue()][b.intValue()]];
  }

  @Override
  public BigInteger negate(BigInteger a) {
    return field.negate(a);
  }

  @Override
  public BigInteger multiply(BigInteger a, BigInteger b) {
    return symbols[products[a.intValue()][b.intValue()]];
  }

  @Override
  public BigInteger invert(BigInteger a) {
    return field.invert(a);
  }

  @Override
  public String toString() {
    return field.toString();
  }
}
