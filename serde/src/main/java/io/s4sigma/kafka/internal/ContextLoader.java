package io.s4sigma.kafka.internal;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The context class loader of the thread that set a client up. Kafka finds classes by it, so what
 * we make later, on whichever thread comes first, must be made under it too.
 */
public final class ContextLoader {
  private final @Nullable ClassLoader loader = Thread.currentThread().getContextClassLoader();

  public <T> T call(Supplier<T> work) {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    thread.setContextClassLoader(loader);
    try {
      return work.get();
    } finally {
      thread.setContextClassLoader(before);
    }
  }
}
