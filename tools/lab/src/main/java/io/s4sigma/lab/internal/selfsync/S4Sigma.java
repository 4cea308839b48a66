package io.s4sigma.lab.internal.selfsync;

import io.s4sigma.lab.internal.algebra.Field;
import io.s4sigma.lab.internal.algebra.Matrix;
import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.systems.Cryptosystem;
import io.s4sigma.lab.internal.systems.Description;
import io.s4sigma.lab.internal.systems.Matrices;
import io.s4sigma.lab.internal.systems.Mode;
import io.s4sigma.lab.internal.systems.Permutation;
import io.s4sigma.lab.internal.systems.RandomPermutation;
import io.s4sigma.lab.internal.systems.Receiver;
import io.s4sigma.lab.internal.systems.Transmitter;
import java.util.Optional;
import java.util.random.RandomGenerator;

/** S4σ over any field, with the full updates of section 3.1. */
public final class S4Sigma implements Cryptosystem {
  private final Matrices matrices;
  private final Permutation pi;
  private final Description description;

  /** The system with this key. In the paper, it is {@code delayed}. */
  public S4Sigma(Matrices matrices, Permutation pi, boolean delayed) {
    this.matrices = matrices;
    this.pi = pi;
    Matrix W = matrices.W();
    description =
        new Description(
            W.field(), W.n(), delayed, matrices.ts(), Optional.empty(), Optional.of(matrices));
  }

  /** Gen: a fresh key for blocks of n symbols, which synchronizes in t_s ≤ n steps. */
  public static S4Sigma generate(Field field, int n, int modes, int ts, RandomGenerator random) {
    Matrices matrices = Matrices.random(field, n, modes, ts, random);
    return new S4Sigma(matrices, new RandomPermutation(field, random), true);
  }

  @Override
  public Description description() {
    return description;
  }

  @Override
  public Transmitter transmitter(Vector iv, RandomGenerator random) {
    return transmitterAt(iv, description.randomBlock(random));
  }

  @Override
  public Receiver receiver(Vector iv, RandomGenerator random) {
    return receiverAt(iv, description.randomBlock(random));
  }

  /** A transmitter that starts in a given state. */
  public Transmitter transmitterAt(Vector iv, Vector state) {
    return new Side(iv, state);
  }

  /** A receiver that starts in a given state. */
  public Receiver receiverAt(Vector iv, Vector state) {
    return new Side(iv, state);
  }

  private final class Side implements Transmitter, Receiver {
    private History history;
    private Vector s;

    Side(Vector iv, Vector state) {
      history = History.start(matrices, iv);
      s = state;
    }

    /** c' = z + F_j ℘(p). */
    @Override
    public Vector ciphertextOf(Vector p) {
      Mode j = history.mode();
      return z(j).plus(j.F().times(pi.apply(p)));
    }

    /** The transmitter's update is driven by E_j ℘(p). */
    @Override
    public Vector encrypt(Vector p) {
      Mode j = history.mode();
      Vector c = ciphertextOf(p);
      update(j, j.E().times(pi.apply(p)), c);
      return c;
    }

    /** p = ℘⁻¹(F_j⁻¹ (c' − z)). The receiver's update is driven by R_j (c' − z). */
    @Override
    public Vector decrypt(Vector c) {
      Mode j = history.mode();
      Vector difference = c.minus(z(j));
      update(j, j.R().times(difference), c);
      return pi.invert(j.inverseF().times(difference));
    }

    /** The key stream, z = L_j s + B_j ℘(s). */
    private Vector z(Mode j) {
      return j.L().times(s).plus(j.B().times(pi.apply(s)));
    }

    /** s' = W m + D_j s + A_j ℘(s) + input. */
    private void update(Mode j, Vector input, Vector c) {
      s = history.Wm().plus(j.D().times(s)).plus(j.A().times(pi.apply(s))).plus(input);
      history = history.after(c);
    }

    @Override
    public Vector state() {
      return s;
    }
  }
}
