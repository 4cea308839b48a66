package io.s4sigma.core.support;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An instance of others' code, made when it is first needed. It need not be thread-safe, so after a
 * call that hangs it is given up, and the next call gets a new one.
 */
public final class Replaceable<T> implements AutoCloseable {
  private static final Duration TIME_TO_CLOSE = Duration.ofSeconds(5);

  private final String closingThread;
  private final Supplier<T> make;
  private final Consumer<T> dispose;
  private final AtomicReference<@Nullable T> instance = new AtomicReference<>();
  private volatile boolean closed;

  public Replaceable(String closingThread, Supplier<T> make, Consumer<T> dispose) {
    this.closingThread = closingThread;
    this.make = make;
    this.dispose = dispose;
  }

  /** Throws what making it threw, or an IllegalStateException. */
  public T get() {
    T held = instance.get();
    if (held != null) {
      return held;
    }
    T made = make.get();
    if (!instance.compareAndSet(null, made)) {
      dispose.accept(made);
      throw new IllegalStateException("It took too long to start, and was replaced.");
    }
    if (closed) {
      abandon();
      throw new IllegalStateException("Its last client has closed.");
    }
    return made;
  }

  public void abandon() {
    T open = instance.getAndSet(null);
    if (open != null) {
      // Its close may wait for the lock that a hung call holds.
      Daemons.join(Daemons.start(closingThread, () -> dispose.accept(open)), TIME_TO_CLOSE);
    }
  }

  @Override
  public void close() {
    closed = true;
    abandon();
  }
}
