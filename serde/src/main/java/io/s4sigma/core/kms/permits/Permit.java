package io.s4sigma.core.kms.permits;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.core.kms.KmsFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The KMS's leave to use one locked keyring. It is renewed for as long as a client holds it. */
public final class Permit {
  private static final Logger log = LoggerFactory.getLogger(Permit.class);

  final LockedKeyring locked;
  volatile Verdict verdict = Verdict.NONE;

  private final SharedKms kms;

  /** One for each hold, so a source may be here twice. */
  private final List<Permits> holders = new ArrayList<>();

  /** Opens once the verdict is no older than the interval. */
  private final CountDownLatch fresh = new CountDownLatch(1);

  private @Nullable Future<?> next;
  private boolean asking;
  private boolean allowedInThisRound;
  private @Nullable String lastProblem;

  Permit(SharedKms kms, LockedKeyring locked) {
    this.kms = kms;
    this.locked = locked;
  }

  /** The keys, which may be used only while there is no {@link #refusal}. */
  public Keyring keyring() {
    return Objects.requireNonNull(verdict.keyring());
  }

  /** Never waits. */
  public @Nullable KmsFailure refusal() {
    return verdict.refusal();
  }

  /** When the KMS last opened the keyring, in milliseconds since 1970. */
  public long allowedMs() {
    return verdict.allowedMs();
  }

  /** Waits until the KMS has been asked once, unless an earlier verdict still holds. */
  public void awaitVerdict(long nanos) {
    try {
      var unused = fresh.await(nanos, NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  synchronized void add(Permits holder, Verdict earlier) {
    verdict = verdict.and(earlier);
    boolean sooner = holders.isEmpty() || holder.intervalMs < intervalMs();
    holders.add(holder);
    if (sooner && !asking && schedule() > 0) {
      fresh.countDown();
    }
  }

  /** Returns whether that was the last holder. */
  synchronized boolean remove(Permits holder) {
    holders.remove(holder);
    if (holders.isEmpty() && next != null) {
      next.cancel(false);
    }
    return holders.isEmpty();
  }

  private int intervalMs() {
    return holders.stream().mapToInt(holder -> holder.intervalMs).min().orElseThrow();
  }

  /** Returns the nanoseconds until the next round. */
  private long schedule() {
    if (next != null) {
      next.cancel(false);
    }
    Verdict last = verdict;
    double jitter = ThreadLocalRandom.current().nextDouble();
    long delay = Pace.delay(intervalMs(), last.failuresInARow(), !last.allows(), jitter);
    long wait = last.isNone() ? 0 : last.at() + MILLISECONDS.toNanos(delay) - System.nanoTime();
    next = kms.schedule(this::ask, wait);
    return wait;
  }

  /** Every key is asked, which keeps a backup's token alive and shows when a backup is broken. */
  private void ask() {
    synchronized (this) {
      if (holders.isEmpty()) {
        return;
      }
      asking = true;
    }
    long asked = System.nanoTime();
    RuntimeException problem = null;
    try {
      kms.keys.openWithEach(locked, contents -> allow(contents.keyring(), asked));
    } catch (RuntimeException e) {
      problem = e;
    } catch (Error e) {
      // It would end the rounds, and a revoked client would then work for ever.
      problem =
          new IllegalStateException("The KMS call failed with " + e.getClass().getName() + ".");
    }
    settle(problem);
  }

  private synchronized void allow(Keyring keyring, long asked) {
    allowedInThisRound = true;
    verdict = verdict.opened(keyring, asked);
    fresh.countDown();
  }

  private synchronized void settle(@Nullable RuntimeException problem) {
    if (!holders.isEmpty()) {
      if (problem != null && !allowedInThisRound) {
        verdict = verdict.failed(problem, System.nanoTime());
      }
      if (problem != null) {
        holders.stream().distinct().forEach(Permits::countFailure);
      }
      report(verdict, problem);
      schedule();
    }
    asking = false;
    allowedInThisRound = false;
    fresh.countDown();
  }

  /** A keyring that has never opened is reported by whoever wants to load it. */
  private void report(Verdict now, @Nullable RuntimeException problem) {
    String message = problem == null ? null : problem.getMessage();
    if (now.keyring() == null || Objects.equals(message, lastProblem)) {
      return;
    }
    lastProblem = message;
    if (problem == null) {
      log.info("The KMS opens the {} again.", locked);
    } else if (now.refusal() != null) {
      log.error("{} No record is sealed or opened until the KMS allows it.", message);
    } else if (now.failure() != null) {
      log.warn("{} The last good keys stay in use.", message, problem.getCause());
    } else {
      log.warn("{} Another KMS key opened the keyring.", message, problem.getCause());
    }
  }
}
