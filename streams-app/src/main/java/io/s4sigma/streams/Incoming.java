package io.s4sigma.streams;

import io.s4sigma.kafka.internal.RecordKey;
import org.apache.kafka.common.TopicPartition;

/** Where an input record is, and its key. */
record Incoming(TopicPartition partition, long offset, RecordKey key) {
  @Override
  public String toString() {
    return "topic "
        + partition.topic()
        + ", partition "
        + partition.partition()
        + ", offset "
        + offset;
  }
}
