package io.s4sigma.kafka;

import org.jspecify.annotations.Nullable;

/**
 * A stream-mode record is authentic, but the reader has missed the records just before it. At most
 * two records of a session fail so. {@link S4LookBack} prevents it.
 */
public final class S4UnsynchronizedException extends S4SerializationException {
  private static final long serialVersionUID = 1L;

  /** Makes an exception with the reason {@code not-synchronized}. */
  public S4UnsynchronizedException(String detail, @Nullable Throwable cause) {
    super(Reason.NOT_SYNCHRONIZED, detail, cause);
  }
}
