package io.s4sigma.streams;

import io.s4sigma.kafka.internal.RecordKey;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Headers;

/** Where an input record is, and its key and headers. */
record Incoming(TopicPartition partition, long offset, RecordKey key, Headers headers) {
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
