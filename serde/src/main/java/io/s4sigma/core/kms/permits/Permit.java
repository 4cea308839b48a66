package io.s4sigma.core.kms.permits;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.LockedKeyring;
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
final class Permit {
  private static final Logger log = LoggerFactory.getLogger(Permit.class);

  final LockedKeyring locked;
  volatile Verdict verdict = Verdict.NONE;

  private final SharedKms kms;

  /** One for each hold, so a source may be here twice. */
  private final List<Permits> holders = new ArrayList<>();

  /** Opens at the next verdict, and is open while the one at hand is not overdue for a holder. */
  private CountDownLatch fresh = new CountDownLatch(1);

  private @Nullable Future<?> next;
  private boolean asking;
  private boolean allowedInThisRound;
  private @Nullable String lastProblem;

  Permit(SharedKms kms, LockedKeyring locked) {
    this.kms = kms;
    this.locked = locked;
  }

  synchronized HeldPermit add(Permits holder, Verdict earlier) {
    verdict = verdict.and(earlier);
    boolean stricter =
        holders.isEmpty()
            || holder.timing.recheckMs() < intervalMs()
            || (holder.timing.limitsOutages() && !limitsOutages());
    holders.add(holder);
    if (stricter) {
      long wait = untilDue();
      if (wait > 0) {
        fresh.countDown();
      } else if (fresh.getCount() == 0) {
        // The others keep the open one, and go on.
        fresh = new CountDownLatch(1);
      }
      if (!asking) {
        schedule(wait);
      }
    }
    return new HeldPermit(this, fresh, holder.timing);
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
    return holders.stream().mapToInt(holder -> holder.timing.recheckMs()).min().orElseThrow();
  }

  private boolean limitsOutages() {
    return holders.stream().anyMatch(holder -> holder.timing.limitsOutages());
  }

  /** The nanoseconds until the next round. */
  private long untilDue() {
    Verdict last = verdict;
    double jitter = ThreadLocalRandom.current().nextDouble();
    boolean urgent = !last.allows() || limitsOutages();
    long delay = Pace.delay(intervalMs(), last.failuresInARow(), urgent, jitter);
    return last.isNone() ? 0 : last.at() + MILLISECONDS.toNanos(delay) - System.nanoTime();
  }

  private void schedule(long wait) {
    if (next != null) {
      next.cancel(false);
    }
    next = kms.schedule(this::ask, wait);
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
      schedule(untilDue());
      fresh.countDown();
    }
    asking = false;
    allowedInThisRound = false;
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
      String limit = limitsOutages() ? ", as far as s4.kms.max.outage.ms allows" : "";
      log.warn("{} The last good keys stay in use{}.", message, limit, problem.getCause());
    } else {
      log.warn("{} Another KMS key opened the keyring.", message, problem.getCause());
    }
  }
}
