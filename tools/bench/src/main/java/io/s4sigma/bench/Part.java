package io.s4sigma.bench;

/** What can be run by itself. */
public enum Part {
  SERDE,
  COMPRESSION,
  HIDING,
  FIELDS,
  BROKER,
  PEOPLE,
  CROWD,
  QUOTA,
  STALLS,
  STORAGE,
  TIMING;

  /** Whether it measures on the sample files. */
  boolean takesSamples() {
    return this == COMPRESSION || this == QUOTA || this == STORAGE;
  }

  boolean needsPostgres() {
    return this == PEOPLE || this == CROWD;
  }
}
