package io.s4sigma.bench.timing;

/** What is timed. */
enum Operation {
  SEAL("Seal"),
  OPEN("Open"),
  REFUSE("Refuse a wrong tag"),
  /** {@link #REFUSE}, and then a comparison of the tag that leaks on purpose. */
  CONTROL("Leaky control");

  private final String label;

  Operation(String label) {
    this.label = label;
  }

  @Override
  public String toString() {
    return label;
  }
}
