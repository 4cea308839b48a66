package io.s4sigma.streams.position;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.TopicPartition;

/**
 * How far the log of each output partition is known to have reached. A log only grows, so one that
 * later stores a record before that offset has lost what was there. Thread-safe.
 */
final class OutputEnds {
  private final Map<TopicPartition, Long> ends = new ConcurrentHashMap<>();
  private final Set<TopicPartition> cut = ConcurrentHashMap.newKeySet();

  long of(TopicPartition output) {
    return ends.getOrDefault(output, 0L);
  }

  void reached(TopicPartition output, long end) {
    ends.merge(output, end, Math::max);
  }

  /**
   * Notes a broker's answer, and returns whether it is the first to show that the log was cut.
   *
   * @param endAtSend the end before the record was sent, since two threads' answers may cross
   */
  boolean stored(TopicPartition output, long offset, long endAtSend) {
    reached(output, offset + 1);
    return offset < endAtSend && cut.add(output);
  }

  boolean wasCut(TopicPartition output) {
    return cut.contains(output);
  }

  boolean wasCut(String output) {
    return cut.stream().anyMatch(partition -> partition.topic().equals(output));
  }
}
