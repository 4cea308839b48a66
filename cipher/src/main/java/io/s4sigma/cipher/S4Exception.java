package io.s4sigma.cipher;

/** A value could not be sealed, or a record opened. It never holds a key or plaintext. */
public final class S4Exception extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** What went wrong. */
  private final Outcome outcome;

  /** The message without the outcome. */
  private final String detail;

  /** Who found the fault, where its outcome does not tell. */
  private enum Finder {
    OUTER_TAG,
    INNER_TAG,
    STORE,
    OTHER
  }

  /** Who found this one. */
  private final Finder finder;

  /** Makes an exception whose message is the outcome followed by {@code detail}. */
  public S4Exception(Outcome outcome, String detail) {
    this(outcome, detail, Finder.OTHER);
  }

  private S4Exception(Outcome outcome, String detail, Finder finder) {
    super(outcome + ": " + detail);
    this.outcome = outcome;
    this.detail = detail;
    this.finder = finder;
  }

  /**
   * Not an API: what a store of personal keys says of an id, with its own fix.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public static S4Exception fromStore(Outcome outcome, String detail) {
    return new S4Exception(outcome, detail, Finder.STORE);
  }

  /**
   * Not an API: whether {@link #fromStore} made it.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public boolean isFromStore() {
    return finder == Finder.STORE;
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
        Finder.OUTER_TAG);
  }

  /**
   * Not an API: the failure of an inner tag or a hidden record key, which no setting can mend.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public static S4Exception damage(String detail) {
    return new S4Exception(Outcome.NOT_AUTHENTIC, detail, Finder.INNER_TAG);
  }

  /**
   * Not an API: whether {@link #damage} made it.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public boolean isDamage() {
    return finder == Finder.INNER_TAG;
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
    return finder == Finder.OUTER_TAG;
  }
}
