package io.s4sigma.streams.verify;

import io.s4sigma.streams.placement.Digest;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** The records that one record key has in the input and in the copy, in a fixed size. */
final class KeyRecords {
  /** Those of one side. */
  private static final class Chain {
    long count;
    Digest contents = Digest.ZERO;
    Digest timestamps = Digest.ZERO;

    /** It only words a finding. */
    long contentsInAnyOrder;

    void add(Digest content, long timestamp) {
      count++;
      contents = contents.then(content);
      timestamps = timestamps.then(new Digest(0, timestamp));
      contentsInAnyOrder += content.low();
    }
  }

  /** Where the key's first record is in the input. */
  final int partition;

  final long offset;

  /** The copy's partition for the key. */
  final int home;

  /** Whether a finding has been made about this key, so that one fault is not told twice. */
  boolean reported;

  private final Chain input = new Chain();
  private final Chain copy = new Chain();
  private boolean lacksTimestamp;
  private @Nullable String unreadable;
  private long unreadableAt;

  KeyRecords(ConsumerRecord<?, ?> first, int home) {
    partition = first.partition();
    offset = first.offset();
    this.home = home;
  }

  void inInput(Digest content, long timestamp) {
    input.add(content, timestamp);
    // A record without a timestamp cannot be written again as it was.
    lacksTimestamp |= timestamp < 0;
  }

  void inCopy(Digest content, long timestamp) {
    copy.add(content, timestamp);
  }

  long count() {
    return input.count;
  }

  /** Notes a record of the copy that counts as it is stored, which is right if it is plaintext. */
  void unreadable(String outcome, long offset) {
    if (unreadable == null) {
      unreadable = outcome;
      unreadableAt = offset;
    }
  }

  /** How the records in the copy's partition differ, or null. */
  @Nullable String difference(String copied) {
    if (input.count != copy.count) {
      return input.count + " records, but " + copy.count + " in " + copied;
    }
    if (!input.contents.equals(copy.contents)) {
      if (unreadable != null) {
        return "an unreadable record at " + copied + " offset " + unreadableAt + ": " + unreadable;
      }
      return input.contentsInAnyOrder == copy.contentsInAnyOrder
          ? "its records in another order in " + copied
          : "other values or headers in " + copied;
    }
    return lacksTimestamp || input.timestamps.equals(copy.timestamps)
        ? null
        : "other timestamps in " + copied;
  }
}
