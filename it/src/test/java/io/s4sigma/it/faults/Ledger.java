package io.s4sigma.it.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/**
 * Where each numbered value of each writer was stored, and whether it was read there. A record may
 * be read twice, as after a rebalance, but may not be stored twice.
 */
final class Ledger {
  private static final class Entry {
    int partition = -1;
    long offset;
    boolean acknowledged;
    boolean read;
  }

  private final List<List<Entry>> writers = new ArrayList<>();
  private final Queue<Throwable> faults = new ConcurrentLinkedQueue<>();
  private long acknowledged;
  private long done;

  static String key(int writer, int n) {
    return n % 4 == 0 ? null : "key-" + (writer + n) % 101;
  }

  /** From a few bytes to more than a window. */
  static String value(int writer, int n) {
    return writer + ":" + n + ":" + Character.toString('a' + n % 26).repeat(n * 7 % 150);
  }

  synchronized int newWriter() {
    writers.add(new ArrayList<>());
    return writers.size() - 1;
  }

  /** Keeps a failure on another thread for the next check. */
  void fault(Throwable fault) {
    faults.add(fault);
  }

  synchronized void acknowledged(int writer, int n, RecordMetadata where) {
    Entry entry = place(writer, n, where.partition(), where.offset());
    entry.acknowledged = true;
    acknowledged++;
    done += entry.read ? 1 : 0;
  }

  synchronized void read(ConsumerRecord<String, String> record) {
    String[] parts = record.value().split(":", 3);
    int writer = Integer.parseInt(parts[0]);
    int n = Integer.parseInt(parts[1]);
    if (!record.value().equals(value(writer, n)) || !Objects.equals(record.key(), key(writer, n))) {
      fault(new AssertionError("wrong record: " + record));
    }
    Entry entry = place(writer, n, record.partition(), record.offset());
    done += entry.acknowledged && !entry.read ? 1 : 0;
    entry.read = true;
  }

  private Entry place(int writer, int n, int partition, long offset) {
    List<Entry> entries = writers.get(writer);
    while (entries.size() <= n) {
      entries.add(new Entry());
    }
    Entry entry = entries.get(n);
    if (entry.partition >= 0 && (entry.partition != partition || entry.offset != offset)) {
      fault(new AssertionError("stored twice: " + value(writer, n)));
    }
    entry.partition = partition;
    entry.offset = offset;
    return entry;
  }

  /** How many records were acknowledged. Throws the first fault, if there was one. */
  synchronized long stored() {
    if (!faults.isEmpty()) {
      throw new AssertionError(faults.size() + " faults", faults.peek());
    }
    return acknowledged;
  }

  /** How many acknowledged records are still to be read. */
  synchronized long unread() {
    return stored() - done;
  }

  /** Requires every value to be stored and read, in its writer's order within its partition. */
  synchronized void assertComplete() {
    assertThat(stored()).isPositive();
    for (List<Entry> entries : writers) {
      Map<Integer, Long> last = new HashMap<>();
      for (Entry entry : entries) {
        Long before = last.put(entry.partition, entry.offset);
        if (!entry.acknowledged || !entry.read || (before != null && before >= entry.offset)) {
          throw new AssertionError(
              "lost or out of order: offset " + entry.offset + " of partition " + entry.partition);
        }
      }
    }
  }
}
