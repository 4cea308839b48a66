package io.s4sigma.lab.internal.selfsync;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.systems.Cryptosystem;
import io.s4sigma.lab.internal.systems.Description;
import io.s4sigma.lab.internal.systems.Receiver;
import io.s4sigma.lab.internal.systems.Transmitter;
import java.util.random.RandomGenerator;

/** S4σ with a secret mask added to each plaintext block. The mask is ours, and not in the paper. */
public final class Masked implements Cryptosystem {
  private final S4Sigma unmasked;
  private final Vector mask;

  Masked(S4Sigma unmasked, Vector mask) {
    this.unmasked = unmasked;
    this.mask = mask;
  }

  /** The same key without the mask. */
  public S4Sigma unmasked() {
    return unmasked;
  }

  @Override
  public Description description() {
    return unmasked.description();
  }

  @Override
  public Transmitter transmitter(Vector iv, RandomGenerator random) {
    return transmitterAt(iv, description().randomBlock(random));
  }

  /** A transmitter that starts in a given state. */
  public Transmitter transmitterAt(Vector iv, Vector state) {
    Transmitter inner = unmasked.transmitterAt(iv, state);
    return new Transmitter() {
      @Override
      public Vector encrypt(Vector p) {
        return inner.encrypt(p.plus(mask));
      }

      @Override
      public Vector state() {
        return inner.state();
      }
    };
  }

  @Override
  public Receiver receiver(Vector iv, RandomGenerator random) {
    return receiverAt(iv, description().randomBlock(random));
  }

  /** A receiver that starts in a given state. */
  public Receiver receiverAt(Vector iv, Vector state) {
    Receiver inner = unmasked.receiverAt(iv, state);
    return new Receiver() {
      @Override
      public Vector decrypt(Vector c) {
        return inner.decrypt(c).minus(mask);
      }

      @Override
      public Vector ciphertextOf(Vector p) {
        return inner.ciphertextOf(p.plus(mask));
      }

      @Override
      public Vector state() {
        return inner.state();
      }
    };
  }
}
