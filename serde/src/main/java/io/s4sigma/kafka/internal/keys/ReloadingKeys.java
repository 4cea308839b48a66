package io.s4sigma.kafka.internal.keys;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.internal.RateLimit;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a keyring is loaded. Loads run on a thread of their own, so that a slow one holds up
 * only the callers that lack a key.
 */
final class ReloadingKeys implements KeySource {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** A load that somebody waits for. */
  private static final class Request {
    final long deadline = System.nanoTime() + PATIENCE.toNanos();
    final CountDownLatch done = new CountDownLatch(1);
    volatile boolean begun;
  }

  private final Loader loader;
  private final LastGoodKeyring last;
  private final int intervalMs;
  private final ScheduledThreadPoolExecutor thread;

  /** Anyone who can write to a topic can make up key ids. */
  private final RateLimit onDemand = new RateLimit(4, Duration.ofSeconds(1));

  private @Nullable Request latest;
  private boolean started;

  ReloadingKeys(Loader loader, LastGoodKeyring last, int intervalMs) {
    this.loader = loader;
    this.last = last;
    this.intervalMs = intervalMs;
    this.thread =
        new ScheduledThreadPoolExecutor(
            1, ReloadingKeys::daemon, new ThreadPoolExecutor.DiscardPolicy());
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "s4sigma-keyring");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A load keeps its own failure.
  public void start() {
    synchronized (this) {
      if (!started) {
        loader.open();
        thread.scheduleWithFixedDelay(last::load, intervalMs, intervalMs, MILLISECONDS);
        started = true;
      }
    }
    // A client that starts after a file has changed expects to see the change.
    if (!loader.remote() || last.keyring() == null) {
      await(request(loader.remote()));
    }
    if (last.keyring() == null && last.failure() instanceof KeyringException wrong) {
      throw new ConfigException("Cannot use the " + loader.name() + ". " + wrong.getMessage());
    }
  }

  @Override
  public Keyring current() {
    Keyring keyring = last.keyring();
    return keyring != null ? keyring : refreshed();
  }

  @Override
  public Keyring refreshed() {
    boolean answered = await(request(true));
    Keyring keyring = last.keyring();
    RuntimeException failure = last.failure();
    // A store that answers with its maintenance page is down too.
    boolean down = !answered || (failure != null && loader.remote());
    if (keyring == null || down) {
      String cause = failure == null ? "It gave no answer in time." : failure.getMessage();
      throw new S4SerializationException(
          Reason.KEYS_UNAVAILABLE,
          "A key is needed from the "
              + loader.name()
              + ". "
              + cause
              + " Try again when it is back.",
          failure);
    }
    return keyring;
  }

  /** A load that has begun may have missed the change, so only one that waits can be shared. */
  private synchronized Request request(boolean limited) {
    if (latest != null && (!latest.begun || (limited && !onDemand.allows()))) {
      return latest;
    }
    Request request = new Request();
    latest = request;
    thread.execute(
        () -> {
          request.begun = true;
          try {
            last.load();
          } finally {
            request.done.countDown();
          }
        });
    return request;
  }

  private static boolean await(Request request) {
    try {
      return request.done.await(request.deadline - System.nanoTime(), NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  @Override
  public void stop() {
    last.retire();
    thread.shutdownNow();
    loader.close();
  }
}
