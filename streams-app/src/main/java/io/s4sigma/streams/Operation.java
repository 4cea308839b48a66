package io.s4sigma.streams;

import java.util.Locale;

/** What is done to each value. */
enum Operation {
  ENCRYPT,
  DECRYPT,
  REKEY;

  boolean seals() {
    return this != DECRYPT;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
