package io.s4sigma.streams.cluster;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.streams.job.Connection;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Reads one stretch of a partition at a time, to its end or not at all. Not thread-safe. */
public final class LogReader implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(20);

  private final Consumer<byte[], byte[]> consumer;
  private final Duration timeout;
  private Iterator<ConsumerRecord<byte[], byte[]>> polled = Collections.emptyIterator();
  private TopicPartition partition = new TopicPartition("", 0);
  private long position;
  private long end;

  /** Reads committed records, and fails if any is deleted before it is reached. */
  public LogReader(Connection connection, String purpose) {
    consumer = connection.reader(purpose, Map.of("auto.offset.reset", "none"));
    timeout = connection.timeout();
  }

  /** Goes to the stretch from {@code start} up to, but without, {@code end}. */
  public LogReader seek(TopicPartition partition, long start, long end) {
    this.partition = partition;
    this.position = start;
    this.end = end;
    polled = Collections.emptyIterator();
    consumer.assign(List.of(partition));
    consumer.seek(partition, start);
    return this;
  }

  /** The next record, or null at the end. */
  public @Nullable ConsumerRecord<byte[], byte[]> next() {
    while (!polled.hasNext() && position < end) {
      advance();
    }
    ConsumerRecord<byte[], byte[]> record = polled.hasNext() ? polled.next() : null;
    return record == null || record.offset() >= end ? null : record;
  }

  /** The next record that passes a test, or null at the end. */
  public @Nullable ConsumerRecord<byte[], byte[]> find(
      Predicate<ConsumerRecord<byte[], byte[]>> test) {
    ConsumerRecord<byte[], byte[]> record = next();
    while (record != null && !test.test(record)) {
      record = next();
    }
    return record;
  }

  /** Goes by position, since markers and compaction leave offsets that no record has. */
  private void advance() {
    long began = System.nanoTime();
    long before = position;
    while (position == before) {
      // By default, a broker aborts a dead producer's transaction a little after one timeout.
      if (System.nanoTime() - began > 2 * timeout.toNanos()) {
        throw stalled();
      }
      try {
        polled = consumer.poll(POLL).iterator();
      } catch (OffsetOutOfRangeException e) {
        throw Failure.unable(
            partition + " was cut while it was read, and has no offset " + position + " any more",
            "run the command again; retention.ms=-1 keeps a topic's records meanwhile");
      }
      position = consumer.position(partition);
    }
  }

  private RuntimeException stalled() {
    return consumer.endOffsets(List.of(partition)).getOrDefault(partition, 0L) > position
        ? new TimeoutException("Reading " + partition + " stalled at " + position + ".")
        : Failure.unable(
            "an open transaction hides " + partition + " from offset " + position,
            "run the command again when its producer has ended it, or the broker has aborted it");
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
