package io.s4sigma.cli;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** What an audit saw in one partition. It counts as unread until the scan reaches its end. */
final class Tally {
  static final int MAX_EXAMPLES = 10;

  /** How many records a key sealed, and where the last of them is. */
  static final class KeyUse {
    long records;
    long lastOffset;
  }

  final TopicPartition partition;
  final Map<Long, KeyUse> keys = new TreeMap<>(Long::compareUnsigned);
  long start;
  long end;
  long records;

  /** How many offsets were added after the scan began. */
  long later;

  /** Why the partition was not read to its end, or null once it was. */
  @Nullable String unread = "the scan did not get to its end";

  boolean keysOverflowed;

  private final long[] counts = new long[Count.values().length];
  private final Map<Count, List<Long>> examples = new EnumMap<>(Count.class);

  Tally(TopicPartition partition) {
    this.partition = partition;
  }

  @SuppressWarnings("EnumOrdinal") // An index in memory.
  void add(Count what, long offset) {
    if (counts[what.ordinal()]++ < MAX_EXAMPLES) {
      examples.computeIfAbsent(what, unused -> new ArrayList<>()).add(offset);
    }
  }

  @SuppressWarnings("EnumOrdinal")
  long count(Count what) {
    return counts[what.ordinal()];
  }

  /** The first offsets at which it was counted. */
  List<Long> offsets(Count what) {
    return examples.getOrDefault(what, List.of());
  }

  /** Why the counts cannot be relied on, or null if they can. */
  @Nullable String incomplete() {
    return unread == null && keysOverflowed ? "it has too many key ids to list" : unread;
  }
}
