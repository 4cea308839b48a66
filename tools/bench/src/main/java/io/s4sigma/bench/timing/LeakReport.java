package io.s4sigma.bench.timing;

import io.s4sigma.bench.report.Table;
import io.s4sigma.cli.shell.Failure;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The results of all probes, and the verdict on them.
 *
 * @param calls how many were timed for each probe
 */
record LeakReport(Map<Probe, Timings.Result> results, int calls) {
  /** A leak counts even on a noisy machine, but finding none counts only beside the control. */
  void requirePassed() {
    String leaks = unexpected(/* controls= */ false);
    if (!leaks.isEmpty()) {
      throw new Failure(
          Failure.FINDING,
          "the time of a call depends on a secret: " + leaks,
          "repeat it with --only timing; if it stays, check that the JVM uses the CPU's AES"
              + " instructions (-XX:+UseAES), and report it");
    }
    if (!caughtControl()) {
      throw Failure.unable(
          "this machine is too noisy for the timing test, which missed a leak that was put there: "
              + unexpected(/* controls= */ true),
          "run --only timing on an idle machine, and without --quick");
    }
  }

  boolean caughtControl() {
    return unexpected(/* controls= */ true).isEmpty();
  }

  private String unexpected(boolean controls) {
    return results.entrySet().stream()
        .filter(result -> (result.getKey().operation() == Operation.CONTROL) == controls)
        .filter(result -> result.getValue().leaks() != controls)
        .map(
            result ->
                format(
                    "%s has t = %.1f and a difference of %s ns",
                    result.getKey(), result.getValue().t(), difference(result.getValue())))
        .collect(Collectors.joining("; "));
  }

  String text() {
    Table table = new Table(List.of("Call", "Record", "Classes", "Difference, ns", "t", "Leak"));
    results.forEach(
        (probe, result) ->
            table.add(
                probe.operation().toString(),
                List.of(probe.kind(), probe.contrast().toString(), difference(result)),
                format("%.1f", result.t()),
                result.leaks() ? "found" : "none found"));
    return table
        + format(
            """

            Each row times %,d calls on %d-byte values in format 3, in a random order of classes.
            t is the largest of Welch's statistic, with and without the slowest calls; over %.1f is a leak.
            The difference is between the means of the fastest %d%%, give or take %.1f standard errors.
            The control refuses a wrong tag, and then compares it with a loop that stops early.
            """,
            calls,
            Contrast.VALUE_BYTES,
            Timings.THRESHOLD,
            Timings.SHOWN_PERCENTILE,
            Timings.THRESHOLD);
  }

  private static String difference(Timings.Result result) {
    return format("%.1f +/- %.1f", result.difference(), result.margin());
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static String format(String pattern, Object... arguments) {
    return String.format(Locale.ROOT, pattern, arguments);
  }
}
