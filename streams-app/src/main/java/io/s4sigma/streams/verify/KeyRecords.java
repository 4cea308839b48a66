package io.s4sigma.streams.verify;

import io.s4sigma.streams.compare.Content;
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

    /** Of whose each record is. */
    long people;

    boolean hasSealedPart;
    boolean hasErasedPart;

    void add(Content content, long timestamp, boolean personCounts) {
      Digest digest = content.digest();
      count++;
      contents = contents.then(digest);
      timestamps = timestamps.then(new Digest(0, timestamp));
      contentsInAnyOrder += digest.low();
      if (personCounts && content.hasPerson()) {
        people = new Digest(people, count).then(content.people()).low();
      }
      hasSealedPart |= content.hasSealedPart();
      hasErasedPart |= content.hasErasedPart();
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
  private long erased;

  /** How many records come before the first that is someone's, or -1. Those may gain a person. */
  private long firstPersonal = -1;

  private boolean mayGainPerson;
  private boolean misnamed;
  private boolean lacksTimestamp;
  private @Nullable String unreadable;
  private long unreadableAt;

  KeyRecords(ConsumerRecord<?, ?> first, int home) {
    partition = first.partition();
    offset = first.offset();
    this.home = home;
  }

  void inInput(Content content, long timestamp) {
    if (content.isErased()) {
      erased++;
      return;
    }
    if (firstPersonal < 0 && content.hasPerson()) {
      firstPersonal = input.count;
    }
    input.add(content, timestamp, true);
    mayGainPerson |= content.mayGainPerson();
    // A record without a timestamp cannot be written again as it was.
    lacksTimestamp |= timestamp < 0;
  }

  void inCopy(Content content, long timestamp) {
    copy.add(content, timestamp, firstPersonal >= 0 && copy.count >= firstPersonal);
    misnamed = misnamed || (mayGainPerson && content.isMisnamed());
  }

  /** Of the input's records that are not erased. */
  long count() {
    return input.count;
  }

  long erased() {
    return erased;
  }

  /** Whether what was someone's is plaintext in the copy. */
  boolean isUncovered() {
    return firstPersonal >= 0 && !copy.hasSealedPart;
  }

  /**
   * Digests cannot match a record with one that is erased, and do not tell a person that was gained
   * from one that was lost or kept.
   */
  boolean needsSecondLook() {
    return copy.hasErasedPart
        || misnamed
        || (erased > 0 && input.count != copy.count)
        || (copy.hasSealedPart && input.people != copy.people);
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
