package io.s4sigma.bench.report;

import java.io.PrintWriter;
import java.util.Locale;

/** Prints a line for each step, which reads as well in a log as in a terminal. */
public final class Progress {
  private final PrintWriter err;
  private final int steps;
  private final long start = System.nanoTime();
  private int step;

  public Progress(PrintWriter err, int steps) {
    this.err = err;
    this.steps = steps;
  }

  public void begin(String what) {
    err.printf(Locale.ROOT, "[%d/%d %s] %s%n", ++step, steps, elapsed(), what);
    err.flush();
  }

  public String elapsed() {
    long seconds = (System.nanoTime() - start) / 1_000_000_000;
    return String.format(Locale.ROOT, "%d:%02d", seconds / 60, seconds % 60);
  }
}
