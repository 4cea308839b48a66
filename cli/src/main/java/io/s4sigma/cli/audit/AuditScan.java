package io.s4sigma.cli.audit;

import io.s4sigma.cli.client.StallWatch;
import io.s4sigma.cli.shell.Errors;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Shows an auditor each partition from its start to its end, or records why it could not. */
final class AuditScan {
  private final Consumer<byte[], byte[]> consumer;
  private final Auditor auditor;
  private final Map<TopicPartition, PartitionTally> open = new HashMap<>();

  AuditScan(Consumer<byte[], byte[]> consumer, Auditor auditor) {
    this.consumer = consumer;
    this.auditor = auditor;
  }

  /** Gives up when no partition has moved for {@code patience}. Reports the offsets left. */
  void read(List<PartitionTally> tallies, Duration patience, LongConsumer progress) {
    tallies.forEach(tally -> open.put(tally.partition, tally));
    try {
      consumer.assign(List.copyOf(open.keySet()));
      open.forEach((partition, tally) -> consumer.seek(partition, tally.start));
      StallWatch watch = new StallWatch(patience);
      for (long left = closeFinished(); !open.isEmpty(); left = closeFinished()) {
        if (watch.check(left)) {
          progress.accept(left);
        }
        poll();
      }
      progress.accept(0);
    } catch (KafkaException e) {
      String cause = Errors.explain(e).getMessage();
      open.values().forEach(tally -> tally.unread = cause);
    }
  }

  /** Goes by position, since markers and compaction leave offsets that no record has. */
  private long closeFinished() {
    long left = 0;
    for (PartitionTally tally : List.copyOf(open.values())) {
      long position = consumer.position(tally.partition);
      if (position >= tally.end) {
        tally.unread = null;
        close(tally);
      } else {
        left += tally.end - position;
      }
    }
    return left;
  }

  private void close(PartitionTally tally) {
    consumer.pause(List.of(tally.partition));
    open.remove(tally.partition);
  }

  private void poll() {
    try {
      ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofMillis(100));
      for (TopicPartition partition : records.partitions()) {
        PartitionTally tally = open.get(partition);
        for (ConsumerRecord<byte[], byte[]> record : records.records(partition)) {
          if (tally != null && record.offset() < tally.end) {
            auditor.see(record, tally);
          }
        }
      }
    } catch (OffsetOutOfRangeException e) {
      e.offsetOutOfRangePartitions().forEach(this::resume);
    }
  }

  /** What retention deleted needs no key any more. What replaced a truncated end was not read. */
  private void resume(TopicPartition partition, long wanted) {
    PartitionTally tally = open.get(partition);
    long first = consumer.beginningOffsets(List.of(partition)).getOrDefault(partition, wanted);
    if (first > wanted) {
      auditor.passOver(partition, wanted, first);
      consumer.seek(partition, first);
    } else if (tally != null) {
      tally.unread = "it was truncated during the scan";
      close(tally);
    }
  }
}
