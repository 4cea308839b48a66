package io.s4sigma.core.kms;

import org.jspecify.annotations.Nullable;

/** One or more KMS keys did not do as they were asked. The message names them, and no secret. */
public final class KmsFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final boolean refusal;

  KmsFailure(String message, boolean refusal, @Nullable Throwable cause) {
    super(message, cause);
    this.refusal = refusal;
  }

  /** Whether each of them said no for certain. */
  public boolean isRefusal() {
    return refusal;
  }
}
