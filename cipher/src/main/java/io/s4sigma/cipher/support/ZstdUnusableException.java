package io.s4sigma.cipher.support;

/** This JVM cannot run zstd. It is no fault of the value or the record. */
public final class ZstdUnusableException extends IllegalStateException {
  private static final long serialVersionUID = 1L;

  public ZstdUnusableException(String message, Throwable cause) {
    super(message, cause);
  }
}
