package io.s4sigma.bench.workload;

import java.time.Duration;

/**
 * How much is measured.
 *
 * @param allCases whether to go beyond small values, one thread and few partitions
 * @param rounds how often each contender runs a main case
 * @param sideRounds the same for the other cases
 * @param iteration the length of one JMH iteration
 * @param forked whether each JMH run has a JVM of its own, without which the times mean nothing
 * @param share the fraction of the full number of records that goes through the broker
 */
public record Effort(
    boolean allCases,
    int rounds,
    int sideRounds,
    Duration iteration,
    boolean forked,
    double share) {
  public static final Effort FULL = new Effort(true, 5, 2, Duration.ofMillis(100), true, 1);
  public static final Effort QUICK = new Effort(false, 1, 1, Duration.ofMillis(100), true, 0.5);

  public int records(int full) {
    return Math.max(1, (int) (full * share));
  }
}
