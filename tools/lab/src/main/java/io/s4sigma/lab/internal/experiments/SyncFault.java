package io.s4sigma.lab.internal.experiments;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.systems.Cryptosystem;
import io.s4sigma.lab.internal.systems.Description;
import io.s4sigma.lab.internal.systems.Receiver;
import io.s4sigma.lab.internal.systems.Transmitter;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** What can put a receiver out of step, and how long it then takes to recover. */
public enum SyncFault {
  /** It has the IV, and only its start state is its own. */
  START,
  /** It joins mid-stream without the IV. */
  JOIN,
  CHANGE,
  DROP,
  INSERT;

  /** How many blocks past the bound are checked too. */
  private static final int MARGIN = 4;

  /**
   * The most steps that a receiver may need. For S4σ, the paper's t_s holds only at the start:
   * after anything else the memory must be rebuilt too.
   */
  public int bound(Description system) {
    return this == START || system.matrices().isEmpty()
        ? system.ts()
        : system.matrices().get().recoveryBound();
  }

  /** Lets this happen once, and counts the steps after which state and plaintext stay right. */
  public int stepsToRecover(Cryptosystem system, RandomGenerator random) {
    Description description = system.description();
    Vector iv = description.randomIv(random);
    Transmitter transmitter = system.transmitter(iv, random);
    Receiver receiver = system.receiver(iv, random);
    Supplier<Vector> next = () -> transmitter.encrypt(description.randomBlock(random));

    for (int before = this == START ? 0 : 1 + random.nextInt(8); before > 0; before--) {
      receiver.decrypt(next.get());
    }
    switch (this) {
      case START -> {}
      case JOIN -> receiver = system.receiver(description.randomIv(random), random);
      case CHANGE -> receiver.decrypt(next.get().plus(nonzeroBlock(description, random)));
      case DROP -> transmitter.encrypt(description.randomBlock(random));
      case INSERT -> receiver.decrypt(description.randomBlock(random));
    }

    int steps = 0;
    int horizon = bound(description) + MARGIN;
    for (int t = 1; t <= horizon; t++) {
      boolean sameState = receiver.state().equals(transmitter.state());
      Vector p = description.randomBlock(random);
      boolean samePlaintext = receiver.decrypt(transmitter.encrypt(p)).equals(p);
      if (!sameState || !samePlaintext) {
        steps = t;
      }
    }
    // The AES modes spend their first step on the IV. S4σ does not: it has s(1) = s(0).
    return this == START && description.matrices().isEmpty() ? steps + 1 : steps;
  }

  private static Vector nonzeroBlock(Description system, RandomGenerator random) {
    return Stream.generate(() -> system.randomBlock(random))
        .filter(block -> block.weight() > 0)
        .findFirst()
        .orElseThrow();
  }
}
