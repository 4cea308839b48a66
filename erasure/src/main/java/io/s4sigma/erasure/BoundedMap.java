package io.s4sigma.erasure;

import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A map for random keys that forgets its entries in turn once it is full. A read takes no lock and
 * writes nothing, which keeping them in order of use would need. One thread at a time may change
 * it.
 */
final class BoundedMap<K, V> {
  private final Map<K, V> entries = new ConcurrentHashMap<>();
  private final int capacity;
  private final Consumer<V> forgotten;
  private Iterator<K> hand = Collections.emptyIterator();

  /** {@code forgotten} is given each value that leaves, in whichever way. */
  BoundedMap(int capacity, Consumer<V> forgotten) {
    this.forgotten = forgotten;
    this.capacity = capacity;
  }

  @Nullable V get(K key) {
    return entries.get(key);
  }

  void put(K key, V value) {
    while (entries.size() >= capacity) {
      if (!hand.hasNext()) {
        hand = entries.keySet().iterator();
      }
      remove(hand.next());
    }
    Optional.ofNullable(entries.put(key, value)).ifPresent(forgotten);
  }

  int size() {
    return entries.size();
  }

  void remove(K key) {
    Optional.ofNullable(entries.remove(key)).ifPresent(forgotten);
  }
}
