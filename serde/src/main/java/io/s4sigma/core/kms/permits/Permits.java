package io.s4sigma.core.kms.permits;

import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.core.keyring.LockedParser;
import io.s4sigma.core.kms.KmsKeys;
import io.s4sigma.core.kms.KmsSettings;
import io.s4sigma.core.metrics.Meters;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One key source's dealings with the KMS. It holds the permit of the keyring in use, and that of a
 * newer file which has not opened yet. So a broken file neither stops a client nor saves it from
 * being revoked.
 */
public final class Permits implements AutoCloseable {
  final KmsTiming timing;

  private final KmsSettings settings;
  private final Meters meters;
  private @Nullable SharedKms kms;
  private @Nullable HeldPermit inUse;
  private @Nullable HeldPermit latest;
  private @Nullable String latestText;
  private boolean closed;

  public Permits(KmsSettings settings, KmsTiming timing, Meters meters) {
    this.settings = settings;
    this.timing = timing;
    this.meters = meters;
  }

  /** Connects to nothing. Throws a ConfigException if the settings are wrong. */
  public void start() {
    kms();
  }

  private synchronized SharedKms kms() {
    if (closed) {
      throw new IllegalStateException("Its last client has closed.");
    }
    if (kms == null) {
      kms = SharedKms.acquire(settings);
    }
    return kms;
  }

  /** The permit for a locked keyring, once it has a verdict. Only a new text waits for the KMS. */
  public HeldPermit await(String text) {
    HeldPermit permit = hold(text);
    // Each call has a limit of its own, and closing interrupts this.
    permit.awaitVerdict(Long.MAX_VALUE);
    return permit;
  }

  private synchronized HeldPermit hold(String text) {
    if (latest == null || !text.equals(latestText)) {
      LockedKeyring locked = LockedParser.parse(text);
      KmsKeys.usable(locked, settings.uris());
      latest = replace(latest, kms().hold(locked, Verdict.NONE, this));
      latestText = text;
    }
    return latest;
  }

  /** Puts a permit in the place of the one in use, or throws why the KMS did not give it. */
  @SuppressWarnings("ReferenceEquality") // There is one permit for each file.
  public synchronized HeldPermit use(HeldPermit awaited) {
    Permit permit = awaited.permit;
    Verdict verdict = permit.verdict;
    SharedKms shared = kms();
    if (inUse == null || permit != inUse.permit) {
      if (!verdict.allows()) {
        throw Objects.requireNonNull(
            verdict.refusal() != null ? verdict.refusal() : verdict.failure());
      }
      shared.hold(permit.locked, verdict, this);
      inUse = replace(inUse, awaited);
    }
    return inUse;
  }

  /**
   * Goes on with the permit of a source that was stopped, and with what the KMS said of it. If that
   * is overdue, the permit allows nothing until the KMS has been asked again.
   */
  public synchronized HeldPermit resume(HeldPermit earlier) {
    inUse = replace(inUse, kms().hold(earlier.permit.locked, earlier.permit.verdict, this));
    return inUse;
  }

  private HeldPermit replace(@Nullable HeldPermit old, HeldPermit next) {
    drop(old);
    return next;
  }

  private void drop(@Nullable HeldPermit held) {
    if (held != null && kms != null) {
      kms.drop(held.permit, this);
    }
  }

  void countFailure() {
    meters.kmsFailures.increment();
  }

  @Override
  public synchronized void close() {
    if (!closed && kms != null) {
      drop(latest);
      drop(inUse);
      kms.release();
    }
    closed = true;
  }
}
