package io.s4sigma.cipher;

import java.util.Random;

/** What the tests share. */
final class Records {
  static final S4Key KEY = S4Key.of(bytes(1, 32));

  private Records() {}

  static byte[] bytes(long seed, int length) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  /** The outcome of an action, or null if it succeeds. */
  static Outcome outcome(Runnable action) {
    try {
      action.run();
      return null;
    } catch (S4Exception e) {
      return e.outcome();
    }
  }
}
