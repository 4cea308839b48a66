package io.s4sigma.connect;

import io.s4sigma.cipher.internal.Lru;
import java.util.Map;
import java.util.function.Function;

/** Remembers the results last used, so that work on a schema is not repeated for each record. */
final class LruCache<K, V> {
  private static final int CAPACITY = 128;

  private final Map<K, V> entries = new Lru<>(CAPACITY);

  synchronized V get(K key, Function<K, V> compute) {
    return entries.computeIfAbsent(key, compute);
  }
}
