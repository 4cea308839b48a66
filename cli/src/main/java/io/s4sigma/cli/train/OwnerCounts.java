package io.s4sigma.cli.train;

/**
 * Counts, for each hash, the owners whose samples have it. Memory is fixed: where two hashes want
 * one place, they wear each other's count down. So a count may be too low, which only makes a value
 * seem rarer, and is never too high.
 */
final class OwnerCounts {
  private static final int MAX_PLACES = 1 << 21;

  private final long[] hashes;
  private final int[] counts;
  private final int[] lastOwners;

  /** For the pieces of so many bytes. */
  OwnerCounts(long bytes) {
    int places = Integer.highestOneBit((int) Math.min(MAX_PLACES, 4 * bytes + 1));
    hashes = new long[places];
    counts = new int[places];
    lastOwners = new int[places];
  }

  /** FNV-1a. */
  static long hash(byte[] bytes, int from, int to) {
    long hash = 0xcbf29ce484222325L;
    for (int at = from; at < to; at++) {
      hash = (hash ^ (bytes[at] & 0xff)) * 0x100000001b3L;
    }
    return hash;
  }

  /** All that one owner has must be added before the next owner's. */
  void add(long hash, int owner) {
    int at = place(hash);
    if (counts[at] == 0) {
      hashes[at] = hash;
      counts[at] = 1;
      lastOwners[at] = owner;
    } else if (lastOwners[at] != owner) {
      counts[at] += hashes[at] == hash ? 1 : -1;
      lastOwners[at] = owner;
    }
  }

  int of(long hash) {
    int at = place(hash);
    return hashes[at] == hash ? counts[at] : 0;
  }

  private int place(long hash) {
    return (int) ((hash * 0x9e3779b97f4a7c15L) >>> 40) & (hashes.length - 1);
  }
}
