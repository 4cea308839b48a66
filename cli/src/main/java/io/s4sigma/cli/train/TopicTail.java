package io.s4sigma.cli.train;

import io.s4sigma.cli.client.ClientFactory;
import io.s4sigma.cli.client.StallWatch;
import io.s4sigma.cli.shell.Failure;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;

/** Reads the newest records of a topic, from each partition in proportion to its offsets. */
final class TopicTail {
  private static final int WIDER = 8;
  private static final long MAX_OFFSETS = 10_240_000;

  private final Consumer<byte[], byte[]> consumer;
  private final Duration patience;
  private final List<TopicPartition> partitions;
  private final Map<TopicPartition, Long> ends;

  /** Gives up when no partition has moved for {@code patience}. */
  TopicTail(Consumer<byte[], byte[]> consumer, String topic, Duration patience) {
    this.consumer = consumer;
    this.patience = patience;
    partitions = ClientFactory.partitions(topic, consumer.partitionsFor(topic).size(), null);
    consumer.assign(partitions);
    ends = consumer.endOffsets(partitions);
  }

  /**
   * Looks further back where there are too few samples, as among tombstones or after compaction,
   * and less far where the memory is full before the newest records have been read.
   */
  TopicSamples read(Supplier<TopicSamples> empty) {
    long tooFew = 0;
    long tooMany = Long.MAX_VALUE;
    long offsets = TopicSamples.MAX_SAMPLES;
    while (true) {
      TopicSamples samples = empty.get();
      boolean whole = seekBack(offsets);
      readToEnds(samples);
      if (samples.overflowed() && offsets < tooMany) {
        tooMany = offsets;
      } else if (whole || samples.isEnough() || offsets >= Math.min(tooMany, MAX_OFFSETS)) {
        return samples;
      } else {
        tooFew = offsets;
      }
      offsets = tooMany == Long.MAX_VALUE ? offsets * WIDER : (tooFew + tooMany + 1) / 2;
    }
  }

  /** Returns whether so many offsets are the whole topic. */
  private boolean seekBack(long offsets) {
    Map<TopicPartition, Long> sizes = new HashMap<>();
    consumer
        .beginningOffsets(partitions)
        .forEach((partition, first) -> sizes.put(partition, Math.max(0, end(partition) - first)));
    long total = sizes.values().stream().mapToLong(Long::longValue).sum();
    double share = Math.min(1, (double) offsets / total);
    sizes.forEach(
        (partition, size) -> consumer.seek(partition, end(partition) - (long) (size * share)));
    consumer.resume(partitions);
    return total <= offsets;
  }

  private void readToEnds(TopicSamples samples) {
    StallWatch watch = new StallWatch(patience);
    for (long left = pauseFinished(); left > 0 && !samples.overflowed(); left = pauseFinished()) {
      watch.check(left);
      try {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
          if (record.offset() < end(new TopicPartition(record.topic(), record.partition()))) {
            samples.add(record);
          }
        }
      } catch (OffsetOutOfRangeException e) {
        throw Failure.unable(
            "records of " + e.partitions() + " were deleted while they were read", "run it again");
      }
    }
  }

  /** Returns the offsets left. Markers and compaction leave offsets that no record has. */
  private long pauseFinished() {
    long left = 0;
    for (TopicPartition partition : partitions) {
      long more = end(partition) - consumer.position(partition);
      if (more > 0) {
        left += more;
      } else {
        consumer.pause(List.of(partition));
      }
    }
    return left;
  }

  private long end(TopicPartition partition) {
    return ends.getOrDefault(partition, 0L);
  }
}
