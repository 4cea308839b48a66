package io.s4sigma.lab.internal.systems;

import io.s4sigma.lab.internal.algebra.Vector;
import java.util.Optional;
import java.util.random.RandomGenerator;

/** A transmitter as the channel sees it: with d = 1, each block comes out one clock late. */
public final class Channel {
  private final Transmitter transmitter;
  private final boolean delayed;
  private Vector held;

  public Channel(Cryptosystem system, Vector iv, RandomGenerator random) {
    transmitter = system.transmitter(iv, random);
    delayed = system.description().delayed();
    held = system.description().firstCiphertext(iv);
  }

  /** The transmitter's state. */
  public Vector state() {
    return transmitter.state();
  }

  /** Takes p(t) and returns c(t). With a delay, that carries p(t − 1), and c(1) is c(0). */
  public Vector send(Vector p) {
    Vector c = transmitter.encrypt(p);
    if (!delayed) {
      return c;
    }
    Vector due = held;
    held = c;
    return due;
  }

  /** The paper's "stop": gives up the block that the delay held back, if any. */
  public Optional<Vector> stop() {
    return delayed ? Optional.of(held) : Optional.empty();
  }
}
