package io.s4sigma.core.kms.permits;

import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.kms.KmsFailure;
import org.jspecify.annotations.Nullable;

/**
 * What the KMS has said about one locked keyring so far.
 *
 * @param keyring null until it has been opened once
 * @param failure why the last round failed, or null if it did not
 * @param refusal the last refusal since the keyring was last opened. An outage does not lift it.
 * @param at by {@link System#nanoTime}, when the last round began, or ended if it failed
 */
record Verdict(
    @Nullable Keyring keyring,
    @Nullable RuntimeException failure,
    @Nullable KmsFailure refusal,
    int failuresInARow,
    long at) {

  static final Verdict NONE = new Verdict(null, null, null, 0, 0);

  /** The first instance stays, so that writers keep their sessions. */
  Verdict opened(Keyring opened, long asked) {
    return new Verdict(keyring == null ? opened : keyring, null, null, 0, asked);
  }

  Verdict failed(RuntimeException e, long ended) {
    KmsFailure refused = e instanceof KmsFailure kms && kms.isRefusal() ? kms : refusal;
    return new Verdict(keyring, e, refused, failuresInARow + 1, ended);
  }

  boolean isNone() {
    return keyring == null && failure == null;
  }

  boolean allows() {
    return keyring != null && refusal == null;
  }
}
