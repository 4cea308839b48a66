package io.s4sigma.lab.internal.algebra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.lab.internal.systems.Aes;
import java.math.BigInteger;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AlgebraTest {
  private static final Field GF7 = PrimeField.of(7);

  private final RandomGenerator random = new SplittableRandom(1);

  static List<Field> fields() {
    return List.of(
        PrimeField.of(2),
        GF7,
        PrimeField.of((1L << 61) - 1),
        BinaryField.ofDegree(1),
        BinaryField.ofDegree(3),
        new TabulatedField(BinaryField.ofDegree(4)),
        BinaryField.ofDegree(163));
  }

  @ParameterizedTest
  @MethodSource("fields")
  void theFieldLawsHold(Field field) {
    for (int i = 0; i < 50; i++) {
      BigInteger a = field.random(random);
      BigInteger b = field.random(random);
      BigInteger c = field.random(random);
      assertThat(field.multiply(a, b)).isLessThan(field.size());
      assertThat(field.add(a, field.negate(a))).isZero();
      assertThat(field.multiply(a, field.add(b, c)))
          .isEqualTo(field.add(field.multiply(a, b), field.multiply(a, c)));
      assertThat(field.multiply(a, field.multiply(b, c)))
          .isEqualTo(field.multiply(field.multiply(a, b), c));
      if (a.signum() != 0) {
        assertThat(field.multiply(a, field.invert(a))).isOne();
      }
    }
    assertThatThrownBy(() -> field.invert(BigInteger.ZERO)).isInstanceOf(ArithmeticException.class);
  }

  @Test
  void theFirstIrreduciblePolynomialsAreThoseOfAesAndOfTheFormat() {
    assertThat(BinaryField.ofDegree(8).modulus()).isEqualTo(0x11B);
    assertThat(BinaryField.ofDegree(128)).isEqualTo(Aes.FIELD);
  }

  @Test
  void thirtyPolynomialsOfDegreeEightAreIrreducible() {
    assertThat(
            IntStream.range(256, 512)
                .mapToObj(BigInteger::valueOf)
                .filter(Polynomials::isIrreducible))
        .hasSize(30);
  }

  @Test
  void randomSymbolsCoverTheField() {
    assertThat(Stream.generate(() -> GF7.random(random).intValue()).limit(200))
        .containsOnly(0, 1, 2, 3, 4, 5, 6);
  }

  @Test
  void whatIsNotAFieldOrNotInOneIsRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> PrimeField.of(9));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new BinaryField(BigInteger.valueOf(0x15)));
    assertThatIllegalArgumentException().isThrownBy(() -> Vector.of(GF7, 7));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Vector.of(GF7, 1).plus(Vector.of(GF7, 1, 2)));
  }

  @ParameterizedTest
  @MethodSource("fields")
  void aMatrixTimesItsInverseIsTheIdentity(Field field) {
    for (int n = 1; n <= 5; n++) {
      Matrix matrix = Matrix.randomInvertible(field, n, random);
      assertThat(matrix.times(matrix.inverse())).isEqualTo(Matrix.identity(field, n));
    }
  }

  @Test
  void aSingularMatrixHasNoInverse() {
    assertThatThrownBy(Matrix.of(GF7, 1, 2, 4, 1)::inverse).isInstanceOf(ArithmeticException.class);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void allProductsVanishAtTheIndexAndNotBefore(int index) {
    List<Matrix> matrices = Nilpotent.random(GF7, 4, 3, index, random);
    Matrix identity = Matrix.identity(GF7, 4);
    Matrix zero = Matrix.of(GF7, new long[16]);
    List<Matrix> products = List.of(identity);
    for (int length = 0; length < index; length++) {
      assertThat(products).anyMatch(product -> !product.equals(zero));
      products = products.stream().flatMap(p -> matrices.stream().map(p::times)).toList();
    }
    assertThat(products).containsOnly(zero);
    assertThat(Nilpotent.index(matrices)).isEqualTo(index);
  }

  @Test
  void beingNilpotentOneByOneIsNotEnough() {
    List<Matrix> pair = List.of(Matrix.of(GF7, 0, 1, 0, 0), Matrix.of(GF7, 0, 0, 1, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> Nilpotent.index(pair));
  }
}
