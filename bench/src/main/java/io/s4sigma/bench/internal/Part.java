package io.s4sigma.bench.internal;

/** What can be run by itself. */
public enum Part {
  SERDE,
  BROKER,
  STALLS,
  STORAGE
}
