package io.s4sigma.cli;

import io.s4sigma.cli.internal.Failure;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;

/** Tells {@code consume} when {@code --to-end} or {@code --timeout-ms} is met. */
final class ConsumeEnd {
  /** A group waits this long, by default, for a member that died without leaving. */
  private static final Duration REBALANCE = Duration.ofSeconds(45);

  private final ConsumeRange range;
  private final Consumer<?, ?> consumer;
  private final Map<TopicPartition, Long> ends;
  private final Duration patience;
  private long lastProgress = System.nanoTime();
  private long lastLeft = -1;

  ConsumeEnd(
      ConsumeRange range, Consumer<?, ?> consumer, List<TopicPartition> all, Duration timeout) {
    this.range = range;
    this.consumer = consumer;
    this.ends = range.toEnd ? consumer.endOffsets(all) : Map.of();
    this.patience = range.inGroup() ? timeout.plus(REBALANCE) : timeout;
  }

  /** Call it before each poll, and say whether the last one brought nothing. */
  boolean reached(boolean idle) {
    long left = range.toEnd ? offsetsLeft() : -1;
    if (left == 0) {
      return true;
    }
    if (!idle || left != lastLeft) {
      lastProgress = System.nanoTime();
      lastLeft = left;
    }
    long quietMs = Duration.ofNanos(System.nanoTime() - lastProgress).toMillis();
    if (range.toEnd && quietMs > Math.min(patience.toMillis(), range.timeoutMs)) {
      throw Failure.unable(
          "no record came for " + quietMs + " ms, before the end was reached",
          "check the brokers, and that the group has a partition to give");
    }
    return quietMs > range.timeoutMs;
  }

  private long offsetsLeft() {
    Set<TopicPartition> assigned = consumer.assignment();
    if (assigned.isEmpty()) {
      return Long.MAX_VALUE;
    }
    return assigned.stream()
        .mapToLong(p -> Math.max(0, ends.getOrDefault(p, 0L) - consumer.position(p)))
        .sum();
  }
}
