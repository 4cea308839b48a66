package io.s4sigma.core.support;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** Gives all users with equal settings the same object, until the last has released it. */
public final class CountedRegistry<K, V> {
  private final Map<K, V> open = new HashMap<>();
  private final IdentityHashMap<V, Integer> users = new IdentityHashMap<>();
  private final Function<K, V> make;
  private final Consumer<V> retire;

  /**
   * Both functions hold up every other user, so neither may wait.
   *
   * @param retire gives up what a successor needs, before one can be made
   */
  public CountedRegistry(Function<K, V> make, Consumer<V> retire) {
    this.make = make;
    this.retire = retire;
  }

  public synchronized V acquire(K settings) {
    V shared = open.computeIfAbsent(settings, make);
    users.merge(shared, 1, Integer::sum);
    return shared;
  }

  /** Returns whether this was the last user, who must then stop the object. */
  public synchronized boolean release(V shared) {
    if (users.merge(shared, -1, Integer::sum) > 0) {
      return false;
    }
    users.remove(shared);
    open.values().remove(shared);
    retire.accept(shared);
    return true;
  }
}
