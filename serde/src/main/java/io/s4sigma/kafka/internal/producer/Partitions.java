package io.s4sigma.kafka.internal.producer;

import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartitionInfo;

/** A topic's partitions at one moment. */
final class Partitions {
  final int count;

  /** Those that have a leader, or all if none has. */
  final int[] online;

  Partitions(TopicDescription topic) {
    count = topic.partitions().size();
    int[] led =
        topic.partitions().stream()
            .filter(partition -> partition.leader() != null && !partition.leader().isEmpty())
            .mapToInt(TopicPartitionInfo::partition)
            .toArray();
    online = led.length > 0 ? led : IntStream.range(0, count).toArray();
  }
}
