package io.s4sigma.lab.internal.modes;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.systems.Aes;
import io.s4sigma.lab.internal.systems.Cryptosystem;
import io.s4sigma.lab.internal.systems.Description;
import io.s4sigma.lab.internal.systems.Receiver;
import io.s4sigma.lab.internal.systems.Shift;
import io.s4sigma.lab.internal.systems.Transmitter;
import java.util.Optional;
import java.util.random.RandomGenerator;

/**
 * A mode of operation of AES, given by its functions ε, δ and β (section 1.2). In all five, the
 * transmitter's update is the receiver's: φ(s, p) = β(s, ε(s, p)).
 */
abstract class BlockMode implements Cryptosystem {
  private final Description description;

  BlockMode(boolean delayed, Optional<Shift> f) {
    int ts = f.map(Shift::n0).orElse(1);
    description = new Description(Aes.FIELD, 1, delayed, ts, f, Optional.empty());
  }

  /** The ciphertext for p in state s. */
  abstract Vector epsilon(Vector s, Vector p);

  /** The plaintext for c in state s. */
  abstract Vector delta(Vector s, Vector c);

  /** The state after c, in the unmodified mode. */
  abstract Vector feedback(Vector c);

  /** The modified modes add f(s). The others forget s at once. */
  private Vector beta(Vector s, Vector c) {
    return feedback(c).plus(description.f().map(f -> f.apply(s)).orElse(description.zeroBlock()));
  }

  @Override
  public final Description description() {
    return description;
  }

  @Override
  public final Transmitter transmitter(Vector iv, RandomGenerator random) {
    return new Side(iv, random);
  }

  @Override
  public final Receiver receiver(Vector iv, RandomGenerator random) {
    return new Side(iv, random);
  }

  private final class Side implements Transmitter, Receiver {
    private Vector s;

    /** The IV is the ciphertext before the first, received in a random state s(0). */
    Side(Vector iv, RandomGenerator random) {
      s = beta(description.randomBlock(random), iv);
    }

    @Override
    public Vector encrypt(Vector p) {
      Vector c = epsilon(s, p);
      s = beta(s, c);
      return c;
    }

    @Override
    public Vector decrypt(Vector c) {
      Vector p = delta(s, c);
      s = beta(s, c);
      return p;
    }

    @Override
    public Vector ciphertextOf(Vector p) {
      return epsilon(s, p);
    }

    @Override
    public Vector state() {
      return s;
    }
  }
}
