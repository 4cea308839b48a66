package io.s4sigma.kafka;

/**
 * Why a call of an {@link S4Kms} failed. The message goes into logs and errors, so it gives the
 * cause and the fix, and no secret.
 */
public final class S4KmsException extends Exception {
  private static final long serialVersionUID = 1L;

  /** Whether the KMS said no. */
  private final boolean refusal;

  private S4KmsException(String message, boolean refusal) {
    super(message);
    this.refusal = refusal;
  }

  /** The KMS said no for certain. A client that all of its KMS keys refuse stops using its keys. */
  public static S4KmsException refused(String message) {
    return new S4KmsException(message, true);
  }

  /** The KMS gave no clear answer. A client goes on with the keys that it has. */
  public static S4KmsException unavailable(String message) {
    return new S4KmsException(message, false);
  }

  /** Returns whether this came from {@link #refused}. */
  public boolean isRefusal() {
    return refusal;
  }
}
