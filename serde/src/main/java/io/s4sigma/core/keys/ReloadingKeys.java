package io.s4sigma.core.keys;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.kms.KmsFailure;
import io.s4sigma.core.support.Daemons;
import io.s4sigma.core.support.RateLimit;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.time.Duration;
import java.util.List;
import java.util.Set;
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

  /** Until a load has ended, the keyring can only be an inherited one. */
  private volatile boolean tried;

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
    // An instance that is used after its close gets here inside a send or a poll.
    boolean inherited = last.isLoaded() && (loader.remote() || last.isLocked());
    synchronized (this) {
      if (!started) {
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
    if (!tried || !loader.remote() || last.keyring() == null) {
      Request request = request(loader.remote(), inherited);
      if (last.isLoaded()) {
        awaitThroughInterrupts(request);
      } else {
        await(request);
      }
    }
    if (!last.isLoaded() && last.failure() instanceof KeyringException wrong) {
      throw loader.unusable(wrong);
    }
  }

  private void load() {
    last.load();
    tried = true;
    if (last.failure() == null) {
      wanting = false;
    }
  }

  @Override
  public boolean hasKeyring() {
    return last.keyring() != null;
  }

  @Override
  public boolean hasHadKeyring() {
    return last.isLoaded();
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
    // In this order, so that a load which ends between the two has brought its keys.
    RuntimeException failure = last.failure();
    Keyring keyring = last.keyring();
    // A file that is half written, like a store's maintenance page, says nothing about a key.
    if (keyring == null || !answered || failure != null) {
      wanting = true;
      throw unavailable(failure == null ? last.failure() : failure);
    }
    return keyring;
  }

  private S4SerializationException unavailable(@Nullable RuntimeException failure) {
    String when = "it is back";
    if (failure instanceof KmsFailure kms && kms.isRefusal()) {
      when = "the KMS allows it";
    } else if (failure instanceof KeyringException) {
      when = "it can be loaded";
    }
    String cause = failure == null ? "It gave no answer in time." : failure.getMessage();
    return new S4SerializationException(
        Reason.KEYS_UNAVAILABLE,
        "A key is needed from the "
            + loader.name()
            + ". "
            + cause
            + " Try again when "
            + when
            + ".",
        failure);
  }

  @Override
  public Set<Long> removedKeys() {
    return last.history.removedKeys();
  }

  @Override
  public @Nullable Secret joinSecret() {
    Secret listed = current().join();
    Secret first = last.history.join();
    return first != null ? first : listed;
  }

  @Override
  public List<RecordKeySecret> recordKeySecrets() {
    if (!last.isLoaded()) {
      current();
    }
    return last.history.recordKeySecrets.all();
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

  /** Giving up early would leave the keys at hand in use, though one may have been removed. */
  private static void awaitThroughInterrupts(Request request) {
    boolean interrupted = false;
    while (!await(request) && Thread.interrupted()) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void stop() {
    last.retire();
    thread.shutdownNow();
    loader.close();
  }
}
