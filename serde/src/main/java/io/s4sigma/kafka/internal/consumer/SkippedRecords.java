package io.s4sigma.kafka.internal.consumer;

import io.s4sigma.core.beside.LeftOut;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.StreamSupport;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Headers;

/** Takes skipped records out of a poll, on every version of Kafka. */
public final class SkippedRecords {
  /** Since Kafka 4.0 a poll also holds the offsets to commit, which must be kept. */
  private static final boolean HAS_NEXT_OFFSETS =
      Arrays.stream(ConsumerRecords.class.getMethods())
          .anyMatch(m -> m.getName().equals("nextOffsets"));

  private SkippedRecords() {}

  @SuppressWarnings("removal") // The old constructor is reached only on an old Kafka.
  public static <K, V> ConsumerRecords<K, V> withoutSkipped(
      ConsumerRecords<K, V> poll, Set<Headers> skipped) {
    if (skipped.isEmpty()) {
      return poll;
    }
    // A wrapper may have given us a copy of a record's headers. Its null must not get out either.
    boolean allNamed =
        StreamSupport.stream(poll.spliterator(), false)
                .filter(record -> skipped.contains(record.headers()))
                .count()
            == skipped.size();
    Map<TopicPartition, List<ConsumerRecord<K, V>>> kept = new LinkedHashMap<>();
    for (TopicPartition partition : poll.partitions()) {
      List<ConsumerRecord<K, V>> records = new ArrayList<>();
      for (ConsumerRecord<K, V> record : poll.records(partition)) {
        if (skipped.contains(record.headers())
            || (!allNamed && record.value() == null && record.serializedValueSize() >= 0)) {
          LeftOut.tell(partition, record.offset());
        } else {
          records.add(record);
        }
      }
      if (!records.isEmpty()) {
        kept.put(partition, records);
      }
    }
    return HAS_NEXT_OFFSETS
        ? new ConsumerRecords<>(kept, poll.nextOffsets())
        : new ConsumerRecords<>(kept);
  }
}
