package io.s4sigma.bench.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class SampleTest {
  @Test
  void showsTheMedianAndTheExtremes() {
    assertThat(of(9, 1, 2).format("%.0f")).isEqualTo("2 (1-9)");
    assertThat(of(9, 1, 2, 4).format("%.0f")).isEqualTo("3 (1-9)");
    assertThat(of(7).format("%.0f")).isEqualTo("7");
  }

  @Test
  void ratiosAreTakenRoundByRound() {
    assertThat(of(2, 30, 400).over(of(1, 100, 10)).format("%.1f")).isEqualTo("2.0 (0.3-40.0)");
  }

  @Test
  void soAreDifferences() {
    assertThat(of(2, 30, 400).minus(of(1, 100, 10)).format("%.0f")).isEqualTo("1 (-70-390)");
  }

  private static Sample of(double... rounds) {
    Sample sample = new Sample();
    Arrays.stream(rounds).forEach(sample::add);
    return sample;
  }
}
