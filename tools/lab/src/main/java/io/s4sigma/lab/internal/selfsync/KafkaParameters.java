package io.s4sigma.lab.internal.selfsync;

import io.s4sigma.lab.internal.algebra.Matrix;
import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.systems.Aes;
import io.s4sigma.lab.internal.systems.Matrices;
import io.s4sigma.lab.internal.systems.Mode;
import io.s4sigma.lab.internal.systems.Switching;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * The parameter set of docs/reference/format.md, as an instance of the general {@link S4Sigma}. It
 * shares no code with the cipher module, not even the key schedule, so that each checks the other.
 */
public final class KafkaParameters {
  private static final int MODES = 16;

  private KafkaParameters() {}

  /** The cipher that we ship, under this key. Like that one, it has no output delay. */
  public static Masked expand(DerivedKey key) {
    Matrix identity = Matrix.identity(Aes.FIELD, 2);
    List<Mode> modes = new ArrayList<>();
    for (int j = 0; j < MODES; j++) {
      Matrix Q = Matrix.of(Aes.FIELD, 0, 1L << (j + 1), 0, 0);
      Matrix L = Matrix.of(Aes.FIELD, 1, 1L << key.a(j), 0, 1);
      Matrix F = Matrix.of(Aes.FIELD, 1, 0, 1L << key.f(j), 1);
      modes.add(Mode.of(Q, /* E= */ identity, L, /* B= */ identity, F));
    }
    Matrix W = Matrix.of(Aes.FIELD, 1, 1L << key.w(), 0, 1);
    Matrix M = Matrix.of(Aes.FIELD, 0, 1, 0, 0);
    Matrices matrices = new Matrices(modes, W, M, Switching.byCiphertext(MODES));
    Aes pi = new Aes(key.aesKey());
    Vector mask = Aes.toVector(key.mask());
    return new Masked(new S4Sigma(matrices, pi, false), mask.concat(mask));
  }

  /** The same, under a fresh key. All formats have this one cipher. */
  public static Masked generate(RandomGenerator random) {
    byte[] key = new byte[32];
    random.nextBytes(key);
    return expand(DerivedKey.of(1, key, null));
  }
}
