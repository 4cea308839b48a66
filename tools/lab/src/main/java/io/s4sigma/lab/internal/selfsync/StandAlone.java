package io.s4sigma.lab.internal.selfsync;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.systems.Aes;
import io.s4sigma.lab.internal.systems.Cryptosystem;
import io.s4sigma.lab.internal.systems.Description;
import io.s4sigma.lab.internal.systems.Receiver;
import io.s4sigma.lab.internal.systems.Transmitter;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/**
 * The shipped cipher in a record with the flag ALONE. Each session of the game is one such record,
 * whose first state is (r, r + 1) for a symbol r that everyone can read.
 */
public final class StandAlone implements Cryptosystem {
  private final Masked cipher;
  private final Function<RandomGenerator, Vector> nextR;

  private StandAlone(Masked cipher, Function<RandomGenerator, Vector> nextR) {
    this.cipher = cipher;
    this.nextR = nextR;
  }

  /** As shipped: each r is uniform. */
  public static StandAlone withRandomR(Masked cipher) {
    return new StandAlone(cipher, random -> Vector.random(Aes.FIELD, 1, random));
  }

  /** As the format forbids: r is 0, step, 2·step and so on, as an integer. */
  public static StandAlone withCounter(Masked cipher, int step) {
    AtomicLong counter = new AtomicLong();
    return new StandAlone(cipher, random -> Vector.of(Aes.FIELD, counter.getAndAdd(step)));
  }

  /** The state (r, r + 1), where the sum is the field's. */
  public static Vector firstState(Vector r) {
    return r.concat(r.plus(Vector.of(Aes.FIELD, 1)));
  }

  @Override
  public Description description() {
    return cipher.description().withPublicStart();
  }

  @Override
  public Transmitter transmitter(Vector iv, RandomGenerator random) {
    return cipher.transmitterAt(iv, firstState(nextR.apply(random)));
  }

  @Override
  public Receiver receiver(Vector iv, RandomGenerator random) {
    return cipher.receiverAt(iv, firstState(nextR.apply(random)));
  }
}
