package io.s4sigma.core.kms.permits;

import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.kms.KmsFailure;
import org.jspecify.annotations.Nullable;

/**
 * What the KMS has said about one locked keyring so far. Times are by {@link System#nanoTime}.
 *
 * @param keyring null until it has been opened once
 * @param allowedMs when it was last opened, since 1970
 * @param allowedAt when that yes arrived
 * @param answer the last yes or no. An outage is neither.
 * @param failure why the last round failed, or null if it did not
 * @param at when the last round began, or ended if it failed
 */
record Verdict(
    @Nullable Keyring keyring,
    long allowedMs,
    long allowedAt,
    @Nullable Answer answer,
    @Nullable RuntimeException failure,
    int failuresInARow,
    long at) {

  /** A yes has no refusal. */
  record Answer(@Nullable KmsFailure refusal, long at) {}

  static final Verdict NONE = new Verdict(null, 0, 0, null, null, 0, 0);

  /** The first instance stays, so that writers keep their sessions. */
  Verdict opened(Keyring opened, long asked) {
    Keyring kept = keyring == null ? opened : keyring;
    return new Verdict(
        kept,
        System.currentTimeMillis(),
        System.nanoTime(),
        new Answer(null, asked),
        null,
        0,
        asked);
  }

  Verdict failed(RuntimeException e, long ended) {
    Answer last = e instanceof KmsFailure kms && kms.isRefusal() ? new Answer(kms, ended) : answer;
    return new Verdict(keyring, allowedMs, allowedAt, last, e, failuresInARow + 1, ended);
  }

  /** Adds what a stopped source knew of the same file. The later answer counts. */
  Verdict and(Verdict other) {
    if (isNone() || other.answer == null) {
      return isNone() ? other : this;
    }
    boolean theirsIsLater = answer == null || other.answer.at - answer.at > 0;
    boolean theirYesIsLater =
        keyring == null || (other.keyring != null && other.allowedAt - allowedAt > 0);
    return new Verdict(
        keyring == null ? other.keyring : keyring,
        Math.max(allowedMs, other.allowedMs),
        theirYesIsLater ? other.allowedAt : allowedAt,
        theirsIsLater ? other.answer : answer,
        failure,
        failuresInARow,
        at);
  }

  @Nullable KmsFailure refusal() {
    return answer == null ? null : answer.refusal;
  }

  boolean isNone() {
    return keyring == null && failure == null;
  }

  boolean allows() {
    return keyring != null && refusal() == null;
  }
}
