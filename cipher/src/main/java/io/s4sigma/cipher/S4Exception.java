package io.s4sigma.cipher;

/** A value could not be sealed, or a record opened. It never holds a key or plaintext. */
public final class S4Exception extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What went wrong. */
  private final Outcome outcome;

  /** Makes an exception whose message is the outcome followed by {@code detail}. */
  public S4Exception(Outcome outcome, String detail) {
    super(outcome + ": " + detail);
    this.outcome = outcome;
  }

  /** Returns what went wrong. */
  public Outcome outcome() {
    return outcome;
  }
}
