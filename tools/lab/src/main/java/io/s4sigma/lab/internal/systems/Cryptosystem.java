package io.s4sigma.lab.internal.systems;

import io.s4sigma.lab.internal.algebra.Vector;
import java.util.random.RandomGenerator;

/**
 * A self-synchronized cryptosystem under one key (section 1.2).
 *
 * <p>The paper's clock has c(t + d) carry p(t). Here a step takes a plaintext block and gives the
 * ciphertext block that carries it; {@link Channel} adds the output delay d.
 */
public interface Cryptosystem {
  /** All that an adversary is told. */
  Description description();

  /** Init_Enc. It draws s(0) from {@code random} if the system has a free start state. */
  Transmitter transmitter(Vector iv, RandomGenerator random);

  /** Init_Dec. It draws ŝ(d) from {@code random} if the system has a free start state. */
  Receiver receiver(Vector iv, RandomGenerator random);
}
