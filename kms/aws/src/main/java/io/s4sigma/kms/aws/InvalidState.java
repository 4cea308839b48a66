package io.s4sigma.kms.aws;

import static io.s4sigma.kafka.S4KmsException.refused;
import static io.s4sigma.kafka.S4KmsException.unavailable;

import io.s4sigma.kafka.S4KmsException;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a KMSInvalidStateException means. AWS sends it for a key's state, and also for every fault
 * of a custom key store, so only its text tells. The phrases are from the developer guide's pages
 * on key states and on troubleshooting key stores. The first that matches counts.
 */
enum InvalidState {
  STORE_REFUSES(
      "denied access|could not find the external key|external key (is not enabled|does not support)"
          + "|specified ciphertext"),
  STORE_FAILS("key store|CloudHSM"),
  REPLICATING("is (creating|updating)"),
  /** Also a key that is unavailable, which means that its store was disconnected on purpose. */
  UNUSABLE("");

  static final String CODE = "KMSInvalidStateException";

  @SuppressWarnings("ImmutableEnumChecker") // A Pattern is immutable.
  private final Pattern phrases;

  InvalidState(String phrases) {
    this.phrases = Pattern.compile(phrases, Pattern.CASE_INSENSITIVE);
  }

  static InvalidState of(String serverText) {
    return Arrays.stream(values())
        .filter(state -> state.phrases.matcher(serverText).find())
        .findFirst()
        .orElseThrow();
  }

  /** From the message that {@link Responses} puts in the place of the server's. */
  static InvalidState named(@Nullable String name) {
    return Arrays.stream(values())
        .filter(state -> state.name().equals(name))
        .findFirst()
        .orElse(UNUSABLE);
  }

  S4KmsException failure() {
    return switch (this) {
      case STORE_REFUSES ->
          refused(
              "The external key store refused. Check that its key exists, is enabled and is the one"
                  + " that locked the keyring, and that its proxy allows this caller.");
      case STORE_FAILS ->
          unavailable(
              "AWS KMS got no usable answer from the key's custom key store. Check the store, and"
                  + " the error in CloudTrail.");
      case REPLICATING ->
          unavailable("The multi-Region key is being created or updated. Try again.");
      case UNUSABLE ->
          refused(
              "The key's state forbids its use. Check whether it is to be deleted, lacks its key"
                  + " material, or is in a key store that was disconnected.");
    };
  }
}
