package io.s4sigma.lab.internal.experiments;

import java.util.Locale;

/** What became of a system in one model. */
enum Verdict {
  BROKEN,
  /** As a measurement, this means only that the attacks played here failed. */
  HOLDS;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
