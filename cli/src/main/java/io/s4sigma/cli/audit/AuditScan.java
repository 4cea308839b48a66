package io.s4sigma.cli.audit;

import static java.util.Objects.requireNonNull;

import io.s4sigma.cli.shell.Errors;
import io.s4sigma.core.log.Cut;
import io.s4sigma.core.log.LogScan;
import io.s4sigma.core.log.Stretch;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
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
    Map<TopicPartition, Stretch> stretches = new HashMap<>();
    tallies.forEach(tally -> stretches.put(tally.partition, new Stretch(tally.start, tally.end)));
    try {
      LogScan scan = new LogScan(consumer, stretches, patience, this::onCut);
      while (scan.hasMore()) {
        Map<TopicPartition, Stretch> unread = scan.unread();
        closeAllBut(unread.keySet());
        progress.accept(unread.values().stream().mapToLong(it -> it.end() - it.start()).sum());
        for (ConsumerRecord<byte[], byte[]> record : scan.poll()) {
          TopicPartition partition = new TopicPartition(record.topic(), record.partition());
          auditor.see(record, requireNonNull(open.get(partition)));
        }
      }
      closeAllBut(Set.of());
      progress.accept(0);
    } catch (KafkaException e) {
      String cause = Errors.explain(e).getMessage();
      open.values().forEach(tally -> tally.unread = cause);
    }
  }

  private void closeAllBut(Set<TopicPartition> unread) {
    for (PartitionTally tally : List.copyOf(open.values())) {
      if (!unread.contains(tally.partition)) {
        tally.unread = null;
        open.remove(tally.partition);
      }
    }
  }

  /** What retention deleted needs no key any more. What replaced a truncated end was not read. */
  private void onCut(Cut cut) {
    if (cut.isTruncation()) {
      requireNonNull(open.remove(cut.partition())).unread = "it was truncated during the scan";
    } else {
      auditor.passOver(cut.partition(), cut.position(), cut.first());
    }
  }
}
