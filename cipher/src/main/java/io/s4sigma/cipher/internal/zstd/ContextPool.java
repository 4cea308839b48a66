package io.s4sigma.cipher.internal.zstd;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToIntFunction;

/**
 * Lends zstd's contexts, which live outside the heap. Two threads in one context crash the JVM, and
 * one that is dropped is never freed. So a context is always in one slot, or with one borrower, or
 * closed. The slots are shared by all keys and threads, so that neither reloads nor short-lived
 * threads add to the memory, and nothing waits for the garbage collector.
 *
 * <p>Each context has its own copy of its dictionary, which therefore cannot be freed under it.
 */
final class ContextPool<C> {
  static final int SLOTS = 128;

  @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
  private record Loaded<C>(byte[] dictionaryDigest, C context) {}

  private final AtomicReferenceArray<Loaded<C>> idle = new AtomicReferenceArray<>(SLOTS);
  private final AtomicInteger evictions = new AtomicInteger();
  private final Function<Dictionary, C> open;
  private final Consumer<C> close;

  ContextPool(Function<Dictionary, C> open, Consumer<C> close) {
    this.open = open;
    this.close = close;
  }

  /** Does some work with a context that has this dictionary. One that throws is not used again. */
  int use(Dictionary dictionary, ToIntFunction<C> work) {
    // A thread mostly finds its last context in the first slot that it tries.
    int home = System.identityHashCode(dictionary) + 17 * (int) Thread.currentThread().getId();
    Loaded<C> loaded = take(dictionary, home);
    Loaded<C> spare = loaded;
    try {
      int result = work.applyAsInt(loaded.context);
      spare = idle.getAndSet(freeSlot(home), loaded);
      return result;
    } finally {
      if (spare != null) {
        close.accept(spare.context);
      }
    }
  }

  private Loaded<C> take(Dictionary dictionary, int home) {
    for (int i = 0; i < SLOTS; i++) {
      int slot = (home + i) & (SLOTS - 1);
      Loaded<C> loaded = idle.get(slot);
      if (loaded != null
          && Arrays.equals(dictionary.digest, loaded.dictionaryDigest)
          && idle.compareAndSet(slot, loaded, null)) {
        return loaded;
      }
    }
    return new Loaded<>(dictionary.digest, open.apply(dictionary));
  }

  /** The first empty slot from home. If all are full, each in turn, so that stale ones go. */
  private int freeSlot(int home) {
    for (int i = 0; i < SLOTS; i++) {
      int slot = (home + i) & (SLOTS - 1);
      if (idle.get(slot) == null) {
        return slot;
      }
    }
    return evictions.getAndIncrement() & (SLOTS - 1);
  }
}
