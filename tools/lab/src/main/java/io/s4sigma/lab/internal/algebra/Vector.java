package io.s4sigma.lab.internal.algebra;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An immutable vector of symbols: a block, a state or a memory. */
public final class Vector {
  private final Field field;
  private final BigInteger[] symbols;

  private Vector(Field field, int n, IntFunction<BigInteger> symbol) {
    this.field = field;
    this.symbols = new BigInteger[n];
    Arrays.setAll(symbols, symbol);
  }

  /** For symbols that the field itself has just computed, which need no check. */
  static Vector computed(Field field, int n, IntFunction<BigInteger> symbol) {
    return new Vector(field, n, symbol);
  }

  /** The vector whose i-th symbol, counted from 0, is {@code symbol.apply(i)}. */
  public static Vector generate(Field field, int n, IntFunction<BigInteger> symbol) {
    Vector vector = new Vector(field, n, symbol);
    BigInteger q = field.size();
    for (BigInteger each : vector.symbols) {
      if (each.signum() < 0 || each.compareTo(q) >= 0) {
        throw new IllegalArgumentException("a symbol lies outside " + field);
      }
    }
    return vector;
  }

  public static Vector of(Field field, long... symbols) {
    return generate(field, symbols.length, i -> BigInteger.valueOf(symbols[i]));
  }

  public static Vector zero(Field field, int n) {
    return computed(field, n, i -> BigInteger.ZERO);
  }

  public static Vector random(Field field, int n, RandomGenerator random) {
    return computed(field, n, i -> field.random(random));
  }

  public Field field() {
    return field;
  }

  public int length() {
    return symbols.length;
  }

  public BigInteger get(int i) {
    return symbols[i];
  }

  public Vector plus(Vector other) {
    requireSameSpace(other);
    return computed(field, length(), i -> field.add(get(i), other.get(i)));
  }

  public Vector minus(Vector other) {
    requireSameSpace(other);
    return computed(field, length(), i -> field.add(get(i), field.negate(other.get(i))));
  }

  Vector times(BigInteger scalar) {
    return computed(field, length(), i -> field.multiply(scalar, get(i)));
  }

  BigInteger dot(Vector other) {
    requireSameSpace(other);
    BigInteger sum = BigInteger.ZERO;
    for (int i = 0; i < length(); i++) {
      if (get(i).signum() != 0) {
        sum = field.add(sum, field.multiply(get(i), other.get(i)));
      }
    }
    return sum;
  }

  /** Applies a function to each symbol, as the paper's ℘ applies π. */
  public Vector map(UnaryOperator<BigInteger> function) {
    return generate(field, length(), i -> function.apply(get(i)));
  }

  /** The symbols from {@code from} up to, but without, {@code to}. */
  public Vector slice(int from, int to) {
    return computed(field, to - from, i -> get(from + i));
  }

  public Vector concat(Vector other) {
    int n = length();
    return generate(field, n + other.length(), i -> i < n ? get(i) : other.get(i - n));
  }

  /** The number of symbols that are not zero. */
  public int weight() {
    return (int) Arrays.stream(symbols).filter(symbol -> symbol.signum() != 0).count();
  }

  private void requireSameSpace(Vector other) {
    if (length() != other.length() || !field.equals(other.field)) {
      throw new IllegalArgumentException("the vectors differ in length or field");
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Vector that
        && field.equals(that.field)
        && Arrays.equals(symbols, that.symbols);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(symbols);
  }

  @Override
  public String toString() {
    return Arrays.stream(symbols).map(String::valueOf).collect(Collectors.joining(" ", "(", ")"));
  }
}
