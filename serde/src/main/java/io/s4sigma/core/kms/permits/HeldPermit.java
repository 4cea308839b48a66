package io.s4sigma.core.kms.permits;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.kms.KmsFailure;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A permit as one key source sees it. Sources share the KMS's verdict, but each judges by its own
 * settings whether that is too old. Only {@link #awaitVerdict} waits.
 */
public final class HeldPermit {
  private static final Logger log = LoggerFactory.getLogger(HeldPermit.class);

  final Permit permit;

  /** Opens once there is a verdict that was not overdue when the hold began. */
  private final CountDownLatch fresh;

  private final KmsTiming timing;
  private final long maxOutageNanos;

  /** The yes whose running out is in the log. */
  private final AtomicLong reported = new AtomicLong();

  HeldPermit(Permit permit, CountDownLatch fresh, KmsTiming timing) {
    this.permit = permit;
    this.fresh = fresh;
    this.timing = timing;
    this.maxOutageNanos = MILLISECONDS.toNanos(timing.maxOutageMs());
  }

  /** The keys, which may be used only while this {@link #allows} it. */
  public Keyring keyring() {
    return Objects.requireNonNull(permit.verdict.keyring());
  }

  /**
   * Called for each record. It reads the clock itself, so no call that hangs can put off the end.
   */
  public boolean allows() {
    if (fresh.getCount() > 0) {
      return false;
    }
    Verdict verdict = permit.verdict;
    return verdict.allows() && !hasRunOut(verdict);
  }

  /** Why the keys may not be used, or null if they may. */
  public @Nullable RuntimeException obstacle() {
    boolean overdue = fresh.getCount() > 0;
    Verdict verdict = permit.verdict;
    if (verdict.refusal() != null) {
      return verdict.refusal();
    }
    if (overdue) {
      return new IllegalStateException(
          "The KMS's last answer is too old to go on with, and it has not given a new one yet.");
    }
    return hasRunOut(verdict) ? runOut(verdict) : null;
  }

  private boolean hasRunOut(Verdict verdict) {
    return timing.limitsOutages() && System.nanoTime() - verdict.allowedAt() > maxOutageNanos;
  }

  private RuntimeException runOut(Verdict verdict) {
    RuntimeException failure = verdict.failure();
    String message =
        "The KMS has not opened the "
            + permit.locked
            + " for more than the "
            + timing.maxOutageMs()
            + " ms of s4.kms.max.outage.ms. "
            + (failure == null ? "It has not answered yet." : failure.getMessage());
    if (reported.getAndSet(verdict.allowedAt()) != verdict.allowedAt()) {
      log.error("{} No record is sealed or opened until the KMS allows it.", message);
    }
    return new IllegalStateException(message, failure);
  }

  public @Nullable KmsFailure refusal() {
    return permit.verdict.refusal();
  }

  /** Whether the last yes is older than the limit, with no refusal since. */
  public boolean outageExceeded() {
    Verdict verdict = permit.verdict;
    return verdict.allows() && hasRunOut(verdict);
  }

  /** When the KMS last opened the keyring, in milliseconds since 1970. */
  public long allowedMs() {
    return permit.verdict.allowedMs();
  }

  /** Waits until the KMS has been asked once, unless an earlier verdict still holds. */
  public void awaitVerdict(long nanos) {
    try {
      var unused = fresh.await(nanos, NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
