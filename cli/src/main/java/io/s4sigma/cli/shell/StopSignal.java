package io.s4sigma.cli.shell;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Turns SIGTERM and Ctrl-C into a request, and holds the exit back until it is closed. */
public final class StopSignal implements AutoCloseable {
  /** The command may be stuck at a full pipe, or at a broker. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread hook = new Thread(this::hold, "s4-stop");
  private volatile boolean came;

  public StopSignal() {
    Runtime.getRuntime().addShutdownHook(hook);
  }

  private void hold() {
    came = true;
    try {
      var unused = closed.await(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  public boolean came() {
    return came;
  }

  @Override
  public void close() {
    closed.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException stopping) {
      // The hook has just been let go.
    }
  }
}
