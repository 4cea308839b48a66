package io.s4sigma.bench.internal;

import java.io.IOException;
import org.openjdk.jmh.runner.RunnerException;

/** One part of the suite. */
interface Experiment {
  /** How many steps it will report. */
  int steps();

  Section run(Progress progress) throws IOException, RunnerException;
}
