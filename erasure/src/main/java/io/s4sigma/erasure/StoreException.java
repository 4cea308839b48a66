package io.s4sigma.erasure;

/**
 * The store could not do its work. It has no cause, since a driver's exception may quote a row, and
 * so a key.
 */
public final class StoreException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final boolean outage;

  StoreException(boolean outage, String message) {
    super(message);
    this.outage = outage;
  }

  /** Whether the same call may succeed later with nothing changed. */
  public boolean isOutage() {
    return outage;
  }
}
