package io.s4sigma.cipher.internal.primitives;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Idle workers of one key, which one thread at a time may use. Unlike a ThreadLocal, it is bounded
 * however many threads come and go, and it is collected with the key.
 */
public final class Pool<T> {
  private static final int SLOTS = 64;

  /** Keeps slots on separate cache lines, so that threads do not slow each other. */
  private static final int SLOT_STRIDE = 16;

  // Made at first use, as most keys of a large keyring have none. Threads that race to make it
  // lose a worker at worst.
  private @Nullable AtomicReferenceArray<T> idle;

  /** Null if the caller has to make one. */
  public @Nullable T take() {
    return idle().getAndSet(slot(), null);
  }

  public void put(T worker) {
    idle().lazySet(slot(), worker);
  }

  private AtomicReferenceArray<T> idle() {
    AtomicReferenceArray<T> workers = idle;
    if (workers == null) {
      workers = new AtomicReferenceArray<>(SLOTS * SLOT_STRIDE);
      idle = workers;
    }
    return workers;
  }

  private static int slot() {
    return ((int) Thread.currentThread().getId() & (SLOTS - 1)) * SLOT_STRIDE;
  }
}
