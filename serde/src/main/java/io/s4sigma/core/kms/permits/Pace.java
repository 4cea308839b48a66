package io.s4sigma.core.kms.permits;

/** When to ask the KMS next. Times are in milliseconds, and {@code jitter} is from 0 to 1. */
final class Pace {
  private static final long FIRST_RETRY = 1000;

  /**
   * A client that has no keys, or will lose them to an outage, must notice soon that it may work.
   */
  private static final long LONGEST_WHILE_URGENT = 30_000;

  private Pace() {}

  /** From the start of one round to the next. It leaves a tenth of the interval for the call. */
  static long delay(long interval, int failuresInARow, boolean urgent, double jitter) {
    if (failuresInARow == 0) {
      return (long) (interval * (0.9 - 0.2 * jitter));
    }
    long longest = Math.min((long) (interval * 0.9), urgent ? LONGEST_WHILE_URGENT : interval);
    long backoff = Math.min(longest, FIRST_RETRY << Math.min(failuresInARow - 1, 30));
    return (long) (backoff * (1 - 0.5 * jitter));
  }
}
