package io.s4sigma.core.keys;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.kms.KmsFailure;
import io.s4sigma.core.support.Daemons;
import io.s4sigma.core.support.RateLimit;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a keyring is loaded. Loads run on a thread of their own, so that a slow one holds up
 * only the callers that lack a key.
 */
final class ReloadingKeys implements KeySource {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** Once the source is in trouble, each record must not pay the full price again. */
  private static final Duration PATIENCE_WHILE_DOWN = Duration.ofMillis(500);

  private static final int RETRY_MS = 200;

  /** A load that somebody waits for. */
  private static final class Request {
    final long deadline;
    final CountDownLatch done = new CountDownLatch(1);
    volatile boolean begun;

    Request(Duration patience) {
      deadline = System.nanoTime() + patience.toNanos();
    }
  }

  private final KeyringLoader loader;
  private final LastGoodKeyring last;
  private final int intervalMs;
  private final ScheduledThreadPoolExecutor thread;

  /** Anyone who can write to a topic can make up key ids. */
  private final RateLimit onDemand = new RateLimit(4, Duration.ofSeconds(1));

  /** A caller went without the keys that it wanted, and no load has succeeded since. */
  private volatile boolean wanting;

  private @Nullable Request latest;
  private boolean started;

  ReloadingKeys(KeyringLoader loader, LastGoodKeyring last, int intervalMs) {
    this.loader = loader;
    this.last = last;
    this.intervalMs = intervalMs;
    this.thread =
        new ScheduledThreadPoolExecutor(
            1,
            work -> Daemons.create("s4sigma-keyring", work),
            new ThreadPoolExecutor.DiscardPolicy());
  }

  @Override
  public void inherit(KeySource earlier) {
    if (earlier instanceof ReloadingKeys reloading) {
      last.inherit(reloading.last);
      if (reloading.wanting) {
        wanting = true;
      }
    }
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A load keeps its own failure.
  public void start() {
    boolean first;
    // An instance that is used after its close gets here inside a send or a poll.
    boolean inherited = hasKeyring() && (loader.remote() || last.isLocked());
    synchronized (this) {
      first = !started;
      if (first) {
        last.start();
        if (!inherited) {
          loader.open();
        }
        thread.scheduleWithFixedDelay(this::load, intervalMs, intervalMs, MILLISECONDS);
        started = true;
      }
    }
    last.awaitVerdict(PATIENCE);
    // A client that starts after a file has changed expects to see the change.
    if (first || !loader.remote() || last.keyring() == null) {
      await(request(loader.remote(), inherited));
    }
    if (last.keyring() == null && last.failure() instanceof KeyringException wrong) {
      throw loader.unusable(wrong);
    }
  }

  private void load() {
    last.load();
    if (last.failure() == null) {
      wanting = false;
    }
  }

  @Override
  public boolean hasKeyring() {
    return last.keyring() != null;
  }

  @Override
  public void awaitKeys(Duration limit) {
    long deadline = System.nanoTime() + limit.toNanos();
    while (wanting || !hasKeyring()) {
      try {
        refreshed();
        return;
      } catch (S4SerializationException e) {
        if (System.nanoTime() - deadline > 0 || Thread.currentThread().isInterrupted()) {
          throw e;
        }
        Utils.sleep(RETRY_MS);
      }
    }
  }

  @Override
  public Keyring current() {
    Keyring keyring = last.keyring();
    return keyring != null ? keyring : refreshed();
  }

  @Override
  public Keyring refreshed() {
    boolean answered = await(request(true, false));
    Keyring keyring = last.keyring();
    RuntimeException failure = last.failure();
    // A store that answers with its maintenance page is down too.
    boolean down =
        !answered || failure instanceof KmsFailure || (failure != null && loader.remote());
    if (keyring == null || down) {
      wanting = true;
      String cause = failure == null ? "It gave no answer in time." : failure.getMessage();
      throw new S4SerializationException(
          Reason.KEYS_UNAVAILABLE,
          "A key is needed from the "
              + loader.name()
              + ". "
              + cause
              + (failure instanceof KmsFailure kms && kms.isRefusal()
                  ? " Try again when the KMS allows it."
                  : " Try again when it is back."),
          failure);
    }
    return keyring;
  }

  /** A load that has begun may have missed the change, so only one that waits can be shared. */
  private synchronized Request request(boolean limited, boolean brief) {
    if (latest != null && (!latest.begun || (limited && !onDemand.allows()))) {
      return latest;
    }
    Request request =
        new Request(brief || wanting || last.failure() != null ? PATIENCE_WHILE_DOWN : PATIENCE);
    latest = request;
    long asked = System.nanoTime();
    thread.execute(
        () -> {
          request.begun = true;
          try {
            load();
          } finally {
            onDemand.lasted(System.nanoTime() - asked);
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
