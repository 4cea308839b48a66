package io.s4sigma.streams;

import io.s4sigma.cipher.internal.Header;
import io.s4sigma.kafka.internal.Opener;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Finds the records that a stream-mode record depends on. A quiet producer's may lie any distance
 * back, so unlike a consumer's look-back this one has no limit, and it fails rather than gives up:
 * a record is called unreadable only when it is. Thread-safe.
 */
final class Predecessors implements AutoCloseable {
  private static final int FIRST_STEP = 256;
  private static final int LARGEST_STEP = 1 << 16;
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration STALL = Duration.ofSeconds(60);

  private final Supplier<Consumer<byte[], byte[]>> consumers;
  private @Nullable Consumer<byte[], byte[]> consumer;

  Predecessors(Supplier<Consumer<byte[], byte[]>> consumers) {
    this.consumers = consumers;
  }

  /** Shows the opener what came last before this record in its session, as far as it is there. */
  synchronized void show(Opener opener, Incoming in, Header header) {
    if (consumer == null) {
      consumer = consumers.get();
    }
    Consumer<byte[], byte[]> reader = consumer;
    TopicPartition partition = in.partition();
    Lead lead = new Lead(opener, header);
    reader.assign(List.of(partition));
    try {
      long first = reader.beginningOffsets(List.of(partition)).getOrDefault(partition, 0L);
      long end = in.offset();
      for (int step = FIRST_STEP;
          end > first && !lead.isWhole();
          step = Math.min(4 * step, LARGEST_STEP)) {
        long start = Math.max(first, end - step);
        reader.seek(partition, start);
        read(reader, partition, end, lead);
        end = start;
      }
    } finally {
      reader.unsubscribe();
    }
    lead.replay();
  }

  private static void read(
      Consumer<byte[], byte[]> reader, TopicPartition partition, long end, Lead lead) {
    long position = reader.position(partition);
    long movedAt = System.nanoTime();
    while (position < end) {
      for (ConsumerRecord<byte[], byte[]> record : reader.poll(POLL)) {
        if (record.offset() < end) {
          lead.offer(record);
        }
      }
      if (reader.position(partition) != position) {
        position = reader.position(partition);
        movedAt = System.nanoTime();
      } else if (System.nanoTime() - movedAt > STALL.toNanos()) {
        throw new TimeoutException(
            "Looking back in " + partition + " stalled at " + position + ".");
      }
    }
  }

  @Override
  public synchronized void close() {
    if (consumer != null) {
      consumer.close();
      consumer = null;
    }
  }
}
