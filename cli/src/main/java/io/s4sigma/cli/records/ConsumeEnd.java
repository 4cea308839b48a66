package io.s4sigma.cli.records;

import static java.util.stream.Collectors.partitioningBy;

import io.s4sigma.cli.client.ClientFactory;
import io.s4sigma.cli.shell.Failure;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;

/**
 * Tells {@code consume} when {@code --to-end} or {@code --timeout-ms} is met. Silence proves
 * nothing, so both go by the ends that the brokers give: at the start, or when the time is up.
 */
final class ConsumeEnd {
  private final ConsumeRange range;
  private final Consumer<?, ?> consumer;
  private final TopicWatch topic;
  private final ConsumePositions positions;
  private final long patienceMs;
  private Map<TopicPartition, Long> ends;
  private Map<TopicPartition, Long> behind = Map.of();
  private long lastProgress;

  ConsumeEnd(
      ConsumeRange range,
      Consumer<?, ?> consumer,
      TopicWatch topic,
      ConsumePositions positions,
      Duration patience) {
    this.range = range;
    this.consumer = consumer;
    this.topic = topic;
    this.positions = positions;
    this.patienceMs = Math.min(patience.toMillis(), range.toEnd ? range.timeoutMs : Long.MAX_VALUE);
    this.ends = range.toEnd ? topic.ends(range.partitions(topic)) : Map.of();
    this.lastProgress = System.nanoTime();
  }

  /** Call it before each poll, and say whether the last one brought nothing. */
  boolean reached(boolean idle) {
    if (!idle) {
      lastProgress = System.nanoTime();
      ends = range.toEnd ? ends : Map.of();
    } else if (ends.isEmpty() && quietMs() > range.timeoutMs) {
      topic.check();
      ends = topic.ends(range.partitions(topic));
      lastProgress = System.nanoTime();
    }
    if (ends.isEmpty()) {
      return false;
    }
    Map<TopicPartition, Long> before = behind;
    behind = new TreeMap<>(Comparator.comparing(TopicPartition::partition));
    Map<TopicPartition, Long> reached = positions.reached(ends.keySet());
    for (TopicPartition partition : ends.keySet()) {
      if (offset(reached, partition) < offset(ends, partition)) {
        behind.put(partition, offset(reached, partition));
      }
    }
    if (range.toEnd) {
      // Otherwise new records in one partition would hide that another is stuck.
      var isBehind =
          consumer.assignment().stream()
              .collect(partitioningBy(Set.copyOf(behind.keySet())::contains));
      consumer.resume(isBehind.get(true));
      consumer.pause(isBehind.get(false));
    }
    if (!behind.equals(before)) {
      lastProgress = System.nanoTime();
    } else if (idle && !behind.isEmpty() && quietMs() > patienceMs) {
      throw stuck(behind.keySet().iterator().next());
    }
    return behind.isEmpty();
  }

  /**
   * Whether this member has read its partitions to their ends, and waits for the group's others.
   */
  boolean awaitsOthers() {
    return !ends.isEmpty()
        && !consumer.assignment().isEmpty()
        && Collections.disjoint(consumer.assignment(), behind.keySet());
  }

  private static long offset(Map<TopicPartition, Long> offsets, TopicPartition partition) {
    return offsets.getOrDefault(partition, -1L);
  }

  private long quietMs() {
    return Duration.ofNanos(System.nanoTime() - lastProgress).toMillis();
  }

  private Failure stuck(TopicPartition partition) {
    String what =
        "no record came for %s ms, before the end was reached in partition %s"
            .formatted(quietMs(), partition.partition());
    topic.check();
    if (!consumer.assignment().contains(partition)) {
      return Failure.unable(
          what + ", which the group has not given to this member",
          "stop the group's other members, or let them finish, and run it again");
    }
    List<TopicPartition> one = List.of(partition);
    long end = offset(topic.ends(one), partition);
    long stable = offset(consumer.endOffsets(one), partition);
    if (stable <= offset(behind, partition) && stable < end) {
      return Failure.unable(
          what + ": an open transaction holds back the records from offset " + stable,
          "run it again when that is over, or wait longer with " + ClientFactory.TIMEOUT);
    }
    return Failure.unable(what, "check the brokers");
  }
}
