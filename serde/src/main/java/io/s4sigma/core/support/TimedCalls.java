package io.s4sigma.core.support;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/**
 * Gives each call of others' code a thread and a time limit. One that ignores its interruption, as
 * a socket read does, is left behind. Its late answer is never used, since it could bring back a
 * removed key. One thread calls this.
 */
public final class TimedCalls {
  private static final int MAX_STUCK = 100;
  private static final Duration TIME_TO_STOP = Duration.ofSeconds(1);

  private final String threadName;
  private final Runnable abandon;
  private final Duration limit;
  private final List<Thread> stuck = new ArrayList<>();

  /** {@code abandon} runs when a call is left behind. */
  public TimedCalls(String threadName, Duration limit, Runnable abandon) {
    this.threadName = threadName;
    this.abandon = abandon;
    this.limit = limit;
  }

  /** Throws what the work threw, or an IllegalStateException. */
  public <T> T call(Supplier<T> work) {
    stuck.removeIf(thread -> !thread.isAlive());
    if (stuck.size() >= MAX_STUCK) {
      throw new IllegalStateException(
          MAX_STUCK + " calls have never returned. Give its calls a timeout, and restart.");
    }
    FutureTask<T> answer = new FutureTask<>(work::get);
    Thread thread = Daemons.start(threadName, answer);
    try {
      return answer.get(limit.toMillis(), MILLISECONDS);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RuntimeException failure) {
        throw failure;
      }
      Throwable error = e.getCause() == null ? e : e.getCause();
      throw new IllegalStateException("It failed with " + error.getClass().getName() + ".");
    } catch (TimeoutException e) {
      thread.interrupt();
      if (!Daemons.join(thread, TIME_TO_STOP)) {
        stuck.add(thread);
        abandon.run();
      }
      throw new IllegalStateException("It gave no answer in " + limit.toSeconds() + " s.");
    } catch (InterruptedException e) {
      thread.interrupt();
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Its last client has closed.");
    }
  }
}
