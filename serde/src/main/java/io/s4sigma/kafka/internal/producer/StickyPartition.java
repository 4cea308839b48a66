package io.s4sigma.kafka.internal.producer;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/** Sends a topic's unkeyed records to one partition until a batch is full, then to the next. */
public final class StickyPartition {
  private static final int BATCH_HEADER_BYTES = 61;

  /** What a value is taken to be at least, if its size will never be told. */
  private static final int GUESSED_BYTES = 128;

  private final long room;
  private volatile boolean told;

  /** The turn in the high half, and the bytes of that turn in the low half. */
  private final AtomicLong state =
      new AtomicLong((long) ThreadLocalRandom.current().nextInt() << 32);

  StickyPartition(long batchBytes) {
    this.room = batchBytes - BATCH_HEADER_BYTES;
  }

  int pick(int[] partitions) {
    return partitions[Math.floorMod(state.get() >> 32, partitions.length)];
  }

  /** Counts a record by a guess, as long as its topic's values have not reached our serializer. */
  void guess(int valueBytes) {
    if (!told) {
      advance(Math.max(valueBytes, GUESSED_BYTES));
    }
  }

  /** Counts a record that our serializer has written. */
  void add(long bytes) {
    if (!told) {
      told = true;
    }
    advance(bytes);
  }

  /** Moves on if another record of this size would spill into a batch of its own. */
  private void advance(long bytes) {
    state.accumulateAndGet(
        bytes,
        (now, added) ->
            (now & 0xFFFFFFFFL) + 2 * added > room ? ((now >> 32) + 1) << 32 : now + added);
  }
}
