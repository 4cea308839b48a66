package io.s4sigma.bench.workload;

import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.report.Section;
import java.io.IOException;
import org.openjdk.jmh.runner.RunnerException;

/** One part of the suite. */
public interface Experiment {
  /** How many steps it will report. */
  int steps();

  Section run(Progress progress) throws IOException, RunnerException;
}
