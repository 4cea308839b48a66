package io.s4sigma.streams.cluster;

import io.s4sigma.cli.client.ClientFactory;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.log.LogScan;
import io.s4sigma.core.log.Stretch;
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
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Reads one stretch of a partition at a time, to its end or not at all. Not thread-safe. */
public final class LogReader implements AutoCloseable {
  private final Consumer<byte[], byte[]> consumer;
  private final Duration patience;
  private Iterator<ConsumerRecord<byte[], byte[]>> polled = Collections.emptyIterator();
  private @Nullable LogScan scan;

  /** Reads committed records, and fails if any is deleted before it is reached. */
  public LogReader(Connection connection, String purpose) {
    consumer = connection.reader(purpose, Map.of("auto.offset.reset", "none"));
    // By default, a broker aborts a dead producer's transaction a little after one timeout.
    patience = connection.timeout().multipliedBy(2);
  }

  /** Goes to the stretch from {@code start} up to, but without, {@code end}. */
  public LogReader seek(TopicPartition partition, long start, long end) {
    return seek(partition, start, end, ClientFactory::failAtCut);
  }

  /** The same, but it passes over what retention deletes meanwhile. */
  public LogReader seekWhatIsLeft(TopicPartition partition, long start, long end) {
    return seek(
        partition,
        start,
        end,
        cut -> {
          if (cut.isTruncation()) {
            ClientFactory.failAtCut(cut);
          }
        });
  }

  private LogReader seek(
      TopicPartition partition, long start, long end, LogScan.CutListener onCut) {
    Map<TopicPartition, Stretch> stretch = Map.of(partition, new Stretch(start, end));
    scan = new LogScan(consumer, stretch, patience, onCut);
    polled = Collections.emptyIterator();
    return this;
  }

  /** The next record, or null at the end. */
  public @Nullable ConsumerRecord<byte[], byte[]> next() {
    while (!polled.hasNext() && scan != null && hasMore(scan)) {
      polled = scan.poll().iterator();
    }
    return polled.hasNext() ? polled.next() : null;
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

  private boolean hasMore(LogScan scan) {
    try {
      return scan.hasMore();
    } catch (TimeoutException e) {
      scan.unread().forEach(this::blameOpenTransaction);
      throw e;
    }
  }

  private void blameOpenTransaction(TopicPartition partition, Stretch unread) {
    if (consumer.endOffsets(List.of(partition)).getOrDefault(partition, 0L) <= unread.start()) {
      throw Failure.unable(
          "an open transaction hides " + partition + " from offset " + unread.start(),
          "run the command again when its producer has ended it, or the broker has aborted it");
    }
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
