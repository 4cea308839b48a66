package io.s4sigma.it.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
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
  /** One writer's values by number, at 11 bytes each, so that tens of millions fit the heap. */
  private static final class Entries {
    static final int ACKNOWLEDGED = 1;
    static final int READ = 2;
    static final int BOTH = ACKNOWLEDGED | READ;

    int size;
    long[] offsets = {};
    short[] partitions = {};
    byte[] marks = {};

    void reach(int n) {
      size = Math.max(size, n + 1);
      if (size > marks.length) {
        int capacity = size + size / 2;
        offsets = Arrays.copyOf(offsets, capacity);
        partitions = Arrays.copyOf(partitions, capacity);
        marks = Arrays.copyOf(marks, capacity);
      }
    }
  }

  private final List<Entries> writers = new ArrayList<>();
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
    writers.add(new Entries());
    return writers.size() - 1;
  }

  /** Keeps a failure on another thread for the next check. */
  void fault(Throwable fault) {
    faults.add(fault);
  }

  synchronized void acknowledged(int writer, int n, RecordMetadata where) {
    mark(writer, n, where.partition(), where.offset(), Entries.ACKNOWLEDGED);
    acknowledged++;
  }

  synchronized void read(ConsumerRecord<String, String> record) {
    String[] parts = record.value().split(":", 3);
    int writer = Integer.parseInt(parts[0]);
    int n = Integer.parseInt(parts[1]);
    if (!record.value().equals(value(writer, n)) || !Objects.equals(record.key(), key(writer, n))) {
      fault(new AssertionError("wrong record: " + record));
    }
    mark(writer, n, record.partition(), record.offset(), Entries.READ);
  }

  private void mark(int writer, int n, int partition, long offset, int mark) {
    Entries entries = writers.get(writer);
    entries.reach(n);
    int before = entries.marks[n];
    if (before != 0 && (entries.partitions[n] != partition || entries.offsets[n] != offset)) {
      fault(new AssertionError("stored twice: " + value(writer, n)));
    }
    entries.partitions[n] = (short) partition;
    entries.offsets[n] = offset;
    entries.marks[n] = (byte) (before | mark);
    done += before != Entries.BOTH && entries.marks[n] == Entries.BOTH ? 1 : 0;
  }

  /** How many records were acknowledged. Throws the first fault, if there was one. */
  synchronized long stored() {
    throwFault();
    return acknowledged;
  }

  /** How many acknowledged records were read. Throws the first fault, if there was one. */
  synchronized long delivered() {
    throwFault();
    return done;
  }

  private void throwFault() {
    if (!faults.isEmpty()) {
      throw new AssertionError(faults.size() + " faults", faults.peek());
    }
  }

  /** Requires every value to be stored and read, in its writer's order within its partition. */
  synchronized void assertComplete() {
    assertThat(stored()).isPositive();
    for (Entries entries : writers) {
      Map<Integer, Long> last = new HashMap<>();
      for (int n = 0; n < entries.size; n++) {
        int partition = entries.partitions[n];
        long offset = entries.offsets[n];
        Long before = last.put(partition, offset);
        if (entries.marks[n] != Entries.BOTH || (before != null && before >= offset)) {
          throw new AssertionError(
              "lost or out of order: offset " + offset + " of partition " + partition);
        }
      }
    }
  }
}
