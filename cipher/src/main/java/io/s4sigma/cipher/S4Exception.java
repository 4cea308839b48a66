package io.s4sigma.cipher;

/** A value could not be sealed, or a record opened. It never holds a key or plaintext. */
public final class S4Exception extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What went wrong. */
  private final Outcome outcome;

  /** The message without the outcome. */
  private final String detail;

  /** Whether the tag was checked, and did not match. */
  private final boolean wrongTag;

  /** Makes an exception whose message is the outcome followed by {@code detail}. */
  public S4Exception(Outcome outcome, String detail) {
    this(outcome, detail, false);
  }

  private S4Exception(Outcome outcome, String detail, boolean wrongTag) {
    super(outcome + ": " + detail);
    this.outcome = outcome;
    this.detail = detail;
    this.wrongTag = wrongTag;
  }

  /**
   * Not an API: the failure of a record whose tag does not match.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public static S4Exception wrongTag() {
    return new S4Exception(
        Outcome.NOT_AUTHENTIC,
        "The tag does not match: the record was changed, or moved from what it is bound to.",
        true);
  }

  /** Returns what went wrong. */
  public Outcome outcome() {
    return outcome;
  }

  /**
   * Not an API: the message without the outcome that it starts with.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public String detail() {
    return detail;
  }

  /**
   * Not an API: tells a wrong tag from a binding that the reader lacks or requires.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public boolean isWrongTag() {
    return wrongTag;
  }
}
