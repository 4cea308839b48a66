package io.s4sigma.fields.encoding;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongBiFunction;

/**
 * Remembers the results last used, so that work on a schema is not repeated for each record. It
 * keeps the newest whatever its size, and others while they fit.
 */
public final class LruCache<K, V> {
  private static final int MAX_ENTRIES = 128;
  private static final long MAX_BYTES = 16 << 20;

  private record Entry<V>(V value, long bytes) {}

  private final Map<K, Entry<V>> entries = new LinkedHashMap<>(16, 0.75f, true);
  private final ToLongBiFunction<K, V> footprint;
  private long bytes;

  /** For entries whose size no record can choose. */
  public LruCache() {
    this((key, value) -> 0);
  }

  /** {@code footprint} estimates the heap that an entry holds, in bytes. */
  public LruCache(ToLongBiFunction<K, V> footprint) {
    this.footprint = footprint;
  }

  public synchronized V get(K key, Function<K, V> compute) {
    Entry<V> entry = entries.get(key);
    if (entry == null) {
      V value = compute.apply(key);
      entry = new Entry<>(value, footprint.applyAsLong(key, value));
      makeRoom(entry.bytes);
      entries.put(key, entry);
      bytes += entry.bytes;
    }
    return entry.value;
  }

  private void makeRoom(long wanted) {
    Iterator<Entry<V>> eldest = entries.values().iterator();
    while (eldest.hasNext() && (entries.size() >= MAX_ENTRIES || bytes + wanted > MAX_BYTES)) {
      bytes -= eldest.next().bytes;
      eldest.remove();
    }
  }
}
