package io.s4sigma.cli.audit;

import io.s4sigma.cipher.format.Format;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** What an audit saw in one partition. It counts as unread until the scan reaches its end. */
final class PartitionTally {
  static final int MAX_EXAMPLES = 10;
  static final int MAX_HEADER_NAMES = 100;
  static final int MAX_NAME_CHARS = 200;

  /** How many records a key sealed, and where the last of them is. */
  static final class KeyUse {
    /** As the first of its records says. A key has only one. */
    final Format format;

    long records;
    long compressed;
    long lastOffset;

    KeyUse(Format format) {
      this.format = format;
    }
  }

  final TopicPartition partition;
  final Map<Long, KeyUse> keys = new TreeMap<>(Long::compareUnsigned);

  /** The named fields that were found in the clear. */
  final Set<String> plainFields = new TreeSet<>();

  /** How many readable values each header has, for the first names that were seen. */
  final Map<String, Long> readableHeaders = new TreeMap<>();

  /** The named headers that were found, sealed or not. */
  final Set<String> namedHeaders = new TreeSet<>();

  /** The named headers that were found in the clear. */
  final Set<String> plainHeaders = new TreeSet<>();

  long start;
  long end;
  long records;

  /** How many offsets were added after the scan began. */
  long later;

  /** Why the partition was not read to its end, or null once it was. */
  @Nullable String unread = "the scan did not get to its end";

  boolean keysOverflowed;

  /** Whether a record key has a hidden part, which shows that the topic has a secret. */
  boolean showsSecret;

  private final long[] counts = new long[AuditCount.values().length];
  private final Map<AuditCount, List<Long>> examples = new EnumMap<>(AuditCount.class);

  PartitionTally(TopicPartition partition) {
    this.partition = partition;
  }

  @SuppressWarnings("EnumOrdinal") // An index in memory.
  void add(AuditCount what, long offset) {
    if (counts[what.ordinal()]++ < MAX_EXAMPLES) {
      examples.computeIfAbsent(what, unused -> new ArrayList<>()).add(offset);
    }
  }

  @SuppressWarnings("EnumOrdinal")
  long count(AuditCount what) {
    return counts[what.ordinal()];
  }

  void addReadableHeader(String name, long offset) {
    add(AuditCount.READABLE_HEADERS, offset);
    String shown =
        name.length() > MAX_NAME_CHARS ? name.substring(0, MAX_NAME_CHARS) + "..." : name;
    if (readableHeaders.size() < MAX_HEADER_NAMES || readableHeaders.containsKey(shown)) {
      readableHeaders.merge(shown, 1L, Long::sum);
    }
  }

  /** Makes a finding of each readable record key. Call it once all are counted. */
  @SuppressWarnings("EnumOrdinal")
  void requireHiddenKeys() {
    counts[AuditCount.CLEAR_RECORD_KEYS.ordinal()] = count(AuditCount.READABLE_RECORD_KEYS);
    examples.put(AuditCount.CLEAR_RECORD_KEYS, offsets(AuditCount.READABLE_RECORD_KEYS));
  }

  /** The first offsets at which it was counted. */
  List<Long> offsets(AuditCount what) {
    return examples.getOrDefault(what, List.of());
  }

  /** Why the counts cannot be relied on, or null if they can. */
  @Nullable String incomplete() {
    return unread == null && keysOverflowed ? "it has too many key ids to list" : unread;
  }
}
