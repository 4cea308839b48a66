package io.s4sigma.core.log;

import org.apache.kafka.common.TopicPartition;

/**
 * A log has lost the position at which it was being read.
 *
 * @param first the oldest offset that it has now
 */
public record Cut(TopicPartition partition, long position, long first) {
  /** Whether the log lost its end, rather than its oldest records. */
  public boolean isTruncation() {
    return first <= position;
  }

  @Override
  public String toString() {
    return partition + " was cut while it was read, and has no offset " + position + " any more";
  }
}
