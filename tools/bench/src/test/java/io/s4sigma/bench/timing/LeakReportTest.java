package io.s4sigma.bench.timing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cli.shell.Failure;
import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LeakReportTest {
  private static final Probe OPEN = new Probe(Operation.OPEN, Contrast.KEY, false);
  private static final Probe CONTROL = new Probe(Operation.CONTROL, Contrast.TAG_BYTE, true);

  @Test
  void itPassesIfOnlyTheControlLeaks() {
    LeakReport report = report(4.4, 4.6);
    report.requirePassed();
    assertThat(report.text())
        .containsPattern("Open .* session .* random key .* 0.5 \\+/- 2.0 .* 4.4 .* none found")
        .containsPattern("Leaky control .* ALONE .* 4.6 \\| +found")
        .contains("1,000 calls");
  }

  @Test
  void aMissedControlMeansTooMuchNoise() {
    assertThatThrownBy(report(1, 4.4)::requirePassed)
        .hasMessageContainingAll("too noisy", "Leaky control (ALONE", "t = 4.4")
        .isInstanceOfSatisfying(
            Failure.class, e -> assertThat(e.exitCode()).isEqualTo(Failure.UNABLE));
  }

  @Test
  void aLeakIsAFindingWithOrWithoutTheControl() {
    for (double control : new double[] {1, 30}) {
      assertThatThrownBy(report(4.6, control)::requirePassed)
          .hasMessageContaining("Open (session, fixed or random key) has t = 4.6")
          .isInstanceOfSatisfying(
              Failure.class, e -> assertThat(e.exitCode()).isEqualTo(Failure.FINDING));
    }
  }

  private static LeakReport report(double open, double control) {
    Map<Probe, Timings.Result> results = new LinkedHashMap<>();
    results.put(OPEN, new Timings.Result(open, 0.5, 2));
    results.put(CONTROL, new Timings.Result(control, 9, 2));
    return new LeakReport(results, 1000);
  }
}
