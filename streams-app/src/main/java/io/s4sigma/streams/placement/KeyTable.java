package io.s4sigma.streams.placement;

import java.util.Collection;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An entry for each record key of a topic, in bounded memory. When it is full it puts off the keys
 * with the highest digests, and the caller reads the topic once more for those. Not thread-safe.
 */
public final class KeyTable<V> {
  /** More than the largest entry takes, with its digest and its node. */
  private static final int ENTRY_BYTES = 400;

  private final long capacity;
  private final TreeMap<Digest, V> entries = new TreeMap<>();
  private @Nullable Digest from;
  private @Nullable Digest putOffFrom;

  /** It takes up to a third of the heap. */
  public KeyTable() {
    this(Runtime.getRuntime().maxMemory() / 3 / ENTRY_BYTES);
  }

  public KeyTable(long capacity) {
    this.capacity = capacity;
  }

  /** How much memory it may take. */
  public long bytes() {
    return capacity * ENTRY_BYTES;
  }

  /** Whether the key belongs to this pass. */
  public boolean covers(Digest key) {
    return (from == null || key.compareTo(from) >= 0)
        && (putOffFrom == null || key.compareTo(putOffFrom) < 0);
  }

  /** The key's entry, which may be new, or null if the key belongs to another pass. */
  public @Nullable V add(Digest key, Supplier<V> entry) {
    if (!covers(key)) {
      return null;
    }
    V found = entries.computeIfAbsent(key, unused -> entry.get());
    if (entries.size() > capacity) {
      putOffFrom = entries.pollLastEntry().getKey();
    }
    return covers(key) ? found : null;
  }

  public @Nullable V get(Digest key) {
    return entries.get(key);
  }

  public Collection<V> entries() {
    return entries.values();
  }

  /** Goes on to the keys that were put off, and returns whether there are any. */
  public boolean nextPass() {
    entries.clear();
    from = putOffFrom;
    putOffFrom = null;
    return from != null;
  }
}
