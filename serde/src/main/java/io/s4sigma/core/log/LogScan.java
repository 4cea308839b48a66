package io.s4sigma.core.log;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/**
 * Reads a stretch of each partition to its end: call {@link #poll} while {@link #hasMore}. It goes
 * by the consumer's position, since an empty poll proves nothing, and markers and compaction leave
 * offsets that no record has. Not thread-safe.
 */
public final class LogScan {
  private static final Duration POLL = Duration.ofMillis(100);

  /** Throws to end the scan. Otherwise it passes deleted records, and leaves a truncated log. */
  public interface CutListener {
    void onCut(Cut cut);
  }

  private final Consumer<byte[], byte[]> consumer;
  private final Map<TopicPartition, Stretch> unread;
  private final Duration patience;
  private final CutListener listener;

  /** In polls since a position last moved, so that a slow caller is not taken for a stall. */
  private long waitedNanos;

  /**
   * Replaces the consumer's assignment.
   *
   * @param consumer must have {@code auto.offset.reset=none}, or Kafka hides a cut
   * @param patience how long no partition may move
   */
  public LogScan(
      Consumer<byte[], byte[]> consumer,
      Map<TopicPartition, Stretch> stretches,
      Duration patience,
      CutListener listener) {
    this.consumer = consumer;
    this.unread = new HashMap<>(stretches);
    this.patience = patience;
    this.listener = listener;
    consumer.assign(stretches.keySet());
    consumer.resume(stretches.keySet());
    stretches.forEach((partition, stretch) -> consumer.seek(partition, stretch.start()));
  }

  /**
   * Counts the last poll's records as read, and returns whether any stretch has offsets left.
   *
   * @throws TimeoutException when the patience is used up
   */
  public boolean hasMore() {
    unread().forEach(this::advance);
    if (!unread.isEmpty() && waitedNanos > patience.toNanos()) {
      Map.Entry<TopicPartition, Stretch> stuck = unread.entrySet().iterator().next();
      throw new TimeoutException(
          "no record came for %d ms, and %s is still at offset %d"
              .formatted(patience.toMillis(), stuck.getKey(), stuck.getValue().start()));
    }
    return !unread.isEmpty();
  }

  private void advance(TopicPartition partition, Stretch stretch) {
    // After a change of leader this waits for the new one.
    long position =
        consumer.position(
            partition, Duration.ofNanos(Math.max(0, patience.toNanos() - waitedNanos)));
    if (position > stretch.start()) {
      waitedNanos = 0;
    }
    if (position < stretch.end()) {
      unread.put(partition, new Stretch(position, stretch.end()));
    } else {
      leave(partition);
    }
  }

  /** The next records within the stretches, which may be none. */
  public List<ConsumerRecord<byte[], byte[]>> poll() {
    List<ConsumerRecord<byte[], byte[]>> within = new ArrayList<>();
    long began = System.nanoTime();
    try {
      ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
      unread.forEach(
          (partition, stretch) ->
              records.records(partition).stream()
                  .filter(record -> record.offset() < stretch.end())
                  .forEach(within::add));
    } catch (OffsetOutOfRangeException e) {
      e.offsetOutOfRangePartitions().forEach(this::recover);
    }
    waitedNanos += System.nanoTime() - began;
    return within;
  }

  private void recover(TopicPartition partition, long position) {
    // The consumer fetches ahead, so it may report a cut behind a stretch that has been read.
    if (!unread.containsKey(partition)) {
      return;
    }
    long first =
        consumer.beginningOffsets(List.of(partition), patience).getOrDefault(partition, 0L);
    Cut cut = new Cut(partition, position, first);
    listener.onCut(cut);
    if (cut.isTruncation()) {
      leave(partition);
    } else {
      consumer.seek(partition, first);
    }
  }

  private void leave(TopicPartition partition) {
    consumer.pause(List.of(partition));
    unread.remove(partition);
  }

  /** What was left of the stretches at the last {@link #hasMore}. */
  public Map<TopicPartition, Stretch> unread() {
    return Map.copyOf(unread);
  }
}
