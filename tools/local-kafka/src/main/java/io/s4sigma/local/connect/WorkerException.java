package io.s4sigma.local.connect;

/** A worker could not be installed, started or reached, or a connector did not do its work. */
public final class WorkerException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public WorkerException(String message) {
    super(message);
  }

  public WorkerException(String message, Throwable cause) {
    super(message + ": " + cause, cause);
  }
}
