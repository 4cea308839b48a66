package io.s4sigma.lab.internal.algebra;

import java.math.BigInteger;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** An immutable square matrix, by rows. */
public record Matrix(List<Vector> rows) {
  public Matrix {
    rows = List.copyOf(rows);
    int n = rows.size();
    if (n == 0 || rows.stream().anyMatch(row -> row.length() != n)) {
      throw new IllegalArgumentException("a matrix must be square, with at least one row");
    }
  }

  /** The matrix with {@code entry.apply(i, k)} in row i and column k, counted from 0. */
  public static Matrix generate(
      Field field, int n, BiFunction<Integer, Integer, BigInteger> entry) {
    return byRows(n, i -> Vector.generate(field, n, k -> entry.apply(i, k)));
  }

  /** The matrix with these entries, row after row. */
  public static Matrix of(Field field, long... entries) {
    int n = (int) Math.sqrt(entries.length);
    if (n * n != entries.length) {
      throw new IllegalArgumentException(entries.length + " entries make no square matrix");
    }
    return generate(field, n, (i, k) -> BigInteger.valueOf(entries[i * n + k]));
  }

  public static Matrix identity(Field field, int n) {
    return generate(field, n, (i, k) -> i.equals(k) ? BigInteger.ONE : BigInteger.ZERO);
  }

  /** A matrix drawn uniformly from the invertible ones. */
  public static Matrix randomInvertible(Field field, int n, RandomGenerator random) {
    Matrix matrix;
    do {
      matrix = byRows(n, i -> Vector.random(field, n, random));
    } while (Echelon.basis(matrix.rows).size() < n);
    return matrix;
  }

  private static Matrix byRows(int n, IntFunction<Vector> row) {
    return new Matrix(IntStream.range(0, n).mapToObj(row).toList());
  }

  public Field field() {
    return rows.get(0).field();
  }

  public int n() {
    return rows.size();
  }

  public Matrix plus(Matrix other) {
    return byRows(n(), i -> rows.get(i).plus(other.rows.get(i)));
  }

  public Matrix minus(Matrix other) {
    return byRows(n(), i -> rows.get(i).minus(other.rows.get(i)));
  }

  public Vector times(Vector vector) {
    return Vector.computed(field(), n(), i -> rows.get(i).dot(vector));
  }

  public Matrix times(Matrix other) {
    Matrix columns = generate(field(), n(), (i, k) -> other.rows.get(k).get(i));
    return byRows(n(), i -> columns.times(rows.get(i)));
  }

  /** Reduces (A | I) to (I | A⁻¹). */
  public Matrix inverse() {
    int n = n();
    Matrix identity = identity(field(), n);
    List<Vector> reduced =
        Echelon.basis(
            IntStream.range(0, n).mapToObj(i -> rows.get(i).concat(identity.rows.get(i))).toList());
    if (!byRows(n, i -> reduced.get(i).slice(0, n)).equals(identity)) {
      throw new ArithmeticException("the matrix is not invertible");
    }
    return byRows(n, i -> reduced.get(i).slice(n, 2 * n));
  }

  @Override
  public String toString() {
    return rows.stream().map(Vector::toString).collect(Collectors.joining(" "));
  }
}
