package io.s4sigma.cli.train;

import io.s4sigma.cli.client.ClientFactory;
import io.s4sigma.core.log.LogScan;
import io.s4sigma.core.log.Stretch;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.Consumer;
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
      boolean whole = readNewest(offsets, samples);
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
  private boolean readNewest(long offsets, TopicSamples samples) {
    Map<TopicPartition, Long> sizes = new HashMap<>();
    consumer
        .beginningOffsets(partitions)
        .forEach((partition, first) -> sizes.put(partition, Math.max(0, end(partition) - first)));
    long total = sizes.values().stream().mapToLong(Long::longValue).sum();
    double share = Math.min(1, (double) offsets / total);
    Map<TopicPartition, Stretch> newest = new HashMap<>();
    sizes.forEach(
        (each, size) ->
            newest.put(each, new Stretch(end(each) - (long) (size * share), end(each))));
    LogScan scan = new LogScan(consumer, newest, patience, ClientFactory::failAtCut);
    while (!samples.overflowed() && scan.hasMore()) {
      scan.poll().forEach(samples::add);
    }
    return total <= offsets;
  }

  private long end(TopicPartition partition) {
    return ends.getOrDefault(partition, 0L);
  }
}
