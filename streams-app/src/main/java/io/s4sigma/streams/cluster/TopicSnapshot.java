package io.s4sigma.streams.cluster;

import java.util.List;
import org.apache.kafka.common.TopicPartition;

/** A topic, and the offsets that its partitions had at one moment. */
public record TopicSnapshot(String topic, String id, List<Bounds> bounds) {
  /**
   * One partition's offsets.
   *
   * @param stable where the first open transaction begins, or else the end
   * @param end the high watermark: records after an open transaction are there already too
   */
  public record Bounds(TopicPartition partition, long first, long stable, long end) {
    public long size() {
      return end - first;
    }
  }

  /** Empty for a partition that the topic does not have. */
  public Bounds of(int partition) {
    return partition < bounds.size()
        ? bounds.get(partition)
        : new Bounds(new TopicPartition(topic, partition), 0, 0, 0);
  }

  /** Of a topic that is yet to be created. */
  public static TopicSnapshot absent(String topic) {
    return new TopicSnapshot(topic, "", List.of());
  }

  /** How many offsets its partitions have in all. */
  public long size() {
    return bounds.stream().mapToLong(Bounds::size).sum();
  }

  public boolean exists() {
    return !bounds.isEmpty();
  }

  public boolean wasWritten() {
    return bounds.stream().anyMatch(each -> each.end() > 0);
  }
}
