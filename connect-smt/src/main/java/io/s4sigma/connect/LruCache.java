package io.s4sigma.connect;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/** Remembers the results last used, so that work on a schema is not repeated for each record. */
final class LruCache<K, V> {
  private static final int CAPACITY = 128;

  private final Map<K, V> entries = new LinkedHashMap<>(16, 0.75f, true);

  synchronized V get(K key, Function<K, V> compute) {
    V value = entries.computeIfAbsent(key, compute);
    if (entries.size() > CAPACITY) {
      entries.remove(entries.keySet().iterator().next());
    }
    return value;
  }
}
