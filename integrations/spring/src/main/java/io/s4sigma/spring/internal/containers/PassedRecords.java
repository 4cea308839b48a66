package io.s4sigma.spring.internal.containers;

import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.WakeupException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Commits past the records that a container is never given: erased ones, and dead letters. Spring
 * commits only what it has seen, so at a partition's end they would show as lag, and be met again
 * after a restart. This never passes a record whose listener has not finished.
 */
final class PassedRecords {
  private static final Logger log = LoggerFactory.getLogger(PassedRecords.class);

  private static final long NONE = -1;
  private static final Duration LIMIT = Duration.ofSeconds(5);
  private static final Duration BETWEEN_TRIES = Duration.ofSeconds(1);

  /** What a container was given of one partition. A seek can take any of it back. */
  private static final class Given {
    /** The offsets of the last poll, after the one before them. */
    private long[] recent = {NONE};

    void add(List<? extends ConsumerRecord<?, ?>> records) {
      long[] offsets = new long[records.size() + 1];
      offsets[0] = lastBefore(records.get(0).offset());
      int next = 1;
      for (ConsumerRecord<?, ?> record : records) {
        offsets[next++] = record.offset();
      }
      recent = offsets;
    }

    /** After a seek back, a record that was given may turn out to have been erased since. */
    void takeBackFrom(long offset) {
      if (recent[0] >= offset) {
        recent = new long[] {offset - 1};
      } else if (recent[recent.length - 1] >= offset) {
        recent = Arrays.stream(recent).filter(it -> it < offset).toArray();
      }
    }

    /** Too high, which is safe, if the seek went further back than a poll. */
    long lastBefore(long offset) {
      for (int i = recent.length - 1; i >= 0; i--) {
        if (recent[i] < offset) {
          return recent[i];
        }
      }
      return offset - 1;
    }
  }

  private final Consumer<?, ?> consumer;
  private final BooleanSupplier hasGroup;
  private final Map<TopicPartition, Given> given = new HashMap<>();

  /** The last record that was passed, of each partition that has had no other since. */
  private final Map<TopicPartition, Long> uncommitted = new HashMap<>();

  private long dueNanos;

  PassedRecords(Consumer<?, ?> consumer, BooleanSupplier hasGroup) {
    this.hasGroup = hasGroup;
    this.consumer = consumer;
  }

  /** Call it for a poll's records in their order, and before {@link #delivered}. */
  void add(TopicPartition partition, long offset) {
    given.computeIfAbsent(partition, unused -> new Given()).takeBackFrom(offset);
    uncommitted.put(partition, offset);
    dueNanos = System.nanoTime();
  }

  void delivered(ConsumerRecords<?, ?> poll) {
    for (TopicPartition partition : poll.partitions()) {
      List<? extends ConsumerRecord<?, ?>> records = poll.records(partition);
      if (!records.isEmpty()) {
        given.computeIfAbsent(partition, unused -> new Given()).add(records);
        long last = records.get(records.size() - 1).offset();
        uncommitted.computeIfPresent(partition, (it, passed) -> passed > last ? passed : null);
      }
    }
  }

  /** Call it between polls, as a wake-up in it would lose a poll's records. */
  void commit() {
    if (uncommitted.isEmpty() || dueNanos - System.nanoTime() > 0 || !hasGroup.getAsBoolean()) {
      return;
    }
    try {
      uncommitted.keySet().retainAll(consumer.assignment());
      // Those that a seek or a rebalance has gone back over are met again.
      uncommitted.entrySet().removeIf(it -> consumer.position(it.getKey(), LIMIT) <= it.getValue());
      if (!uncommitted.isEmpty()) {
        commitFinished(consumer.committed(Set.copyOf(uncommitted.keySet()), LIMIT));
      }
    } catch (WakeupException | InterruptException e) {
      throw e;
    } catch (KafkaException e) {
      log.warn("The records up to {} are not committed, so a restart meets them.", uncommitted, e);
      uncommitted.clear();
    }
    dueNanos = System.nanoTime() + BETWEEN_TRIES.toNanos();
  }

  /** The brokers are asked, since a transaction commits offsets through its producer. */
  private void commitFinished(Map<TopicPartition, OffsetAndMetadata> committed) {
    Map<TopicPartition, OffsetAndMetadata> ready = new HashMap<>();
    Map.copyOf(uncommitted)
        .forEach(
            (partition, passed) -> {
              OffsetAndMetadata done = committed.get(partition);
              long reached = done == null ? 0 : done.offset();
              if (reached > passed) {
                uncommitted.remove(partition);
              } else if (reached > given.getOrDefault(partition, new Given()).lastBefore(passed)) {
                String metadata = done == null ? "" : done.metadata();
                ready.put(partition, new OffsetAndMetadata(passed + 1, metadata));
              }
            });
    if (!ready.isEmpty()) {
      consumer.commitSync(ready, LIMIT);
      uncommitted.keySet().removeAll(ready.keySet());
    }
  }
}
