package io.s4sigma.lab.internal.algebra;

import java.math.BigInteger;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * Sets of matrices in which every long enough product is zero: the paper's nilpotent semigroups.
 */
public final class Nilpotent {
  private Nilpotent() {}

  /** The least n₀ such that every product of n₀ of these matrices, in any order, is zero. */
  public static int index(List<Matrix> matrices) {
    int n = matrices.get(0).n();
    // After k rounds, this spans all that a product of k matrices can output.
    List<Vector> reachable = Matrix.identity(matrices.get(0).field(), n).rows();
    for (int k = 1; k <= n; k++) {
      reachable =
          Echelon.basis(
              reachable.stream().flatMap(v -> matrices.stream().map(Q -> Q.times(v))).toList());
      if (reachable.isEmpty()) {
        return k;
      }
    }
    throw new IllegalArgumentException("the matrices are not simultaneously nilpotent");
  }

  /**
   * Random matrices whose index is exactly {@code index}, from 1 to n. Every nilpotent semigroup is
   * strictly upper triangular in some basis (Levitzki), so this draws such matrices and a basis.
   */
  public static List<Matrix> random(
      Field field, int n, int count, int index, RandomGenerator random) {
    if (index < 1 || index > n) {
      throw new IllegalArgumentException("the index must be from 1 to n = " + n);
    }
    Matrix T = Matrix.randomInvertible(field, n, random);
    Matrix inverseT = T.inverse();
    List<Matrix> triangular;
    do {
      triangular =
          Stream.generate(() -> strictlyUpper(field, n, index, random)).limit(count).toList();
    } while (index(triangular) < index);
    return triangular.stream().map(U -> T.times(U).times(inverseT)).toList();
  }

  /**
   * Splits the n coordinates into levels, and lets each level feed only earlier ones. A product of
   * {@code levels} such matrices is zero.
   */
  public static Matrix strictlyUpper(Field field, int n, int levels, RandomGenerator random) {
    return Matrix.generate(
        field,
        n,
        (i, k) -> i * levels / n < k * levels / n ? field.random(random) : BigInteger.ZERO);
  }
}
