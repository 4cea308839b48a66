package io.s4sigma.streams.copy;

import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.job.AppSettings;
import io.s4sigma.streams.job.Job;
import io.s4sigma.streams.job.TopicRule;
import io.s4sigma.streams.outputs.Destinations;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Measures what the whole group has yet to commit, so every instance sees the same end. */
final class Backlog implements AutoCloseable {
  private static final Duration PROBE = Duration.ofMillis(200);

  private final Cluster cluster;
  private final TopicRule rule;
  private final String group;
  private final Consumer<byte[], byte[]> probe;

  /** Set if only what the input held at the start counts. */
  private final @Nullable Map<TopicPartition, Long> fixedEnds;

  /** For each partition, an offset before which nothing is left to do. */
  private final Map<TopicPartition, Long> done = new HashMap<>();

  /** For each partition, the offset of a record that a probe found waiting. */
  private final Map<TopicPartition, Long> waiting = new HashMap<>();

  Backlog(Job job, AppSettings settings, Cluster cluster, List<String> inputs) {
    this.cluster = cluster;
    this.rule = job.rule();
    this.group = settings.id().name();
    // The high watermark: records after an open transaction were written before the start too.
    fixedEnds = job.stopsAtEnd() ? cluster.offsets(inputs, OffsetSpec.latest()) : null;
    probe = settings.connection().reader("probe", Map.of("max.partition.fetch.bytes", "65536"));
  }

  /** How many offsets are left. */
  long lag() {
    List<String> inputs = cluster.inputs(rule);
    Map<TopicPartition, Long> ends =
        fixedEnds != null ? fixedEnds : cluster.offsets(inputs, OffsetSpec.latest());
    Map<TopicPartition, Long> firsts = cluster.offsets(inputs, OffsetSpec.earliest());
    Map<TopicPartition, OffsetAndMetadata> committed = cluster.committed(group);
    done.keySet().retainAll(ends.keySet());
    waiting.keySet().retainAll(ends.keySet());
    Map<TopicPartition, Long> stalled = new HashMap<>();
    ends.forEach(
        (partition, end) -> {
          long before = done.getOrDefault(partition, -1L);
          long now = resumesAt(partition, before, firsts.get(partition), committed.get(partition));
          done.put(partition, now);
          if (now == before && now < end && waiting.getOrDefault(partition, -1L) < now) {
            stalled.put(partition, now);
          }
        });
    if (!stalled.isEmpty()) {
      skipEmptyOffsets(stalled);
    }
    return ends.entrySet().stream()
        .mapToLong(end -> Math.max(0, end.getValue() - done.getOrDefault(end.getKey(), 0L)))
        .sum();
  }

  private static long resumesAt(
      TopicPartition partition,
      long before,
      @Nullable Long first,
      @Nullable OffsetAndMetadata committed) {
    if (first == null) {
      throw Destinations.deleted(partition.topic());
    }
    return Math.max(Math.max(before, first), committed == null ? 0 : committed.offset());
  }

  /**
   * Streams commits nothing for a partition where it finds only transaction markers, aborted
   * records or what compaction left empty. Reading from the position tells those from real work.
   */
  private void skipEmptyOffsets(Map<TopicPartition, Long> positions) {
    probe.assign(positions.keySet());
    try {
      positions.forEach(probe::seek);
      Map<TopicPartition, Long> open = new HashMap<>(positions);
      for (int quiet = 0; quiet < 2 && !open.isEmpty(); ) {
        ConsumerRecords<byte[], byte[]> records = probe.poll(PROBE);
        quiet++;
        for (TopicPartition partition : Set.copyOf(open.keySet())) {
          List<ConsumerRecord<byte[], byte[]>> found = records.records(partition);
          long next = found.isEmpty() ? probe.position(partition) : found.get(0).offset();
          done.merge(partition, next, Math::max);
          if (!found.isEmpty()) {
            waiting.put(partition, next);
            probe.pause(List.of(partition));
            open.remove(partition);
            quiet = 0;
          }
        }
      }
    } finally {
      probe.unsubscribe();
    }
  }

  @Override
  public void close() {
    probe.close(CloseOptions.timeout(Duration.ZERO));
  }
}
