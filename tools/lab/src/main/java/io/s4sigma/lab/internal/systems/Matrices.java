package io.s4sigma.lab.internal.systems;

import io.s4sigma.lab.internal.algebra.Field;
import io.s4sigma.lab.internal.algebra.Matrix;
import io.s4sigma.lab.internal.algebra.Nilpotent;
import java.util.List;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** The linear part of an S4σ key: all of it but π. */
public record Matrices(List<Mode> modes, Matrix W, Matrix M, Switching sigma) {
  public Matrices {
    modes = List.copyOf(modes);
  }

  /** Uniform invertible matrices, Q_j of index t_s, and M strictly upper triangular. */
  public static Matrices random(Field field, int n, int modes, int ts, RandomGenerator random) {
    Supplier<Matrix> any = () -> Matrix.randomInvertible(field, n, random);
    return new Matrices(
        Nilpotent.random(field, n, modes, ts, random).stream()
            .map(Q -> Mode.of(Q, any.get(), any.get(), any.get(), any.get()))
            .toList(),
        any.get(),
        Nilpotent.strictlyUpper(field, n, n, random),
        Switching.byCiphertext(modes));
  }

  /** t_s: the steps after which a receiver that has the IV is right. */
  public int ts() {
    return Nilpotent.index(modes.stream().map(Mode::Q).toList());
  }

  /**
   * The intact blocks after which any receiver is right: one to learn the previous block, index(M)
   * to rebuild the memory, and t_s to forget its state.
   */
  public int recoveryBound() {
    return 1 + Nilpotent.index(List.of(M)) + ts();
  }
}
