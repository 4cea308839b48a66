package io.s4sigma.bench.timing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** All times here are made up. */
class TimingsTest {
  private final SplittableRandom random = new SplittableRandom(1);

  private interface Clock {
    double nanos(int batch, int inputClass);
  }

  @Test
  void theStatisticIsWelchs() {
    Timings timings = new Timings();
    timings.add(new int[] {0, 0, 0, 0, 1, 1}, new double[] {1, 2, 3, 4, 10, 14});
    // The means are 2.5 and 12, and the variances 5/3 and 8. Student's t would be 6.1.
    assertThat(timings.test().t()).isCloseTo(9.5 / Math.sqrt(5.0 / 3 / 4 + 8.0 / 2), within(1e-9));
  }

  @Test
  void equalClassesShowNoLeakUnderAnyNoise() {
    for (int run = 0; run < 10; run++) {
      assertThat(test((batch, c) -> drift(batch) + jitter() + interruption()).t()).isLessThan(4);
    }
  }

  @Test
  void aSmallDifferenceIsFoundAndMeasuredWhicheverClassIsSlower() {
    for (int extra : new int[] {3, -3}) {
      Timings.Result result = test((batch, c) -> jitter() + extra * c);
      assertThat(result.leaks()).isTrue();
      assertThat(result.difference()).isCloseTo(extra, within(result.margin()));
      assertThat(result.margin()).isLessThan(2);
    }
  }

  @Test
  void interruptionsDoNotHideIt() {
    assertThat(test((batch, c) -> jitter() + interruption() + 3 * c).leaks()).isTrue();
  }

  @Test
  void driftDoesNotHideIt() {
    assertThat(test((batch, c) -> drift(batch) + jitter() + 3 * c).leaks()).isTrue();
  }

  @Test
  void aDifferenceInSpreadAloneIsFound() {
    assertThat(test((batch, c) -> jitter() * (1 + 0.3 * c)).leaks()).isTrue();
  }

  @Test
  void aCoarseClockNeitherHidesNorInventsALeak() {
    assertThat(test((batch, c) -> 42 * Math.floor((jitter() + 5 * c) / 42)).leaks()).isTrue();
    assertThat(test((batch, c) -> 42).t()).isZero();
  }

  @Test
  void classesThatDoNotOverlapLeak() {
    assertThat(test((batch, c) -> jitter() + 1000 * c).leaks()).isTrue();
  }

  private Timings.Result test(Clock clock) {
    Timings timings = new Timings();
    for (int batch = 0; batch < 500; batch++) {
      int at = batch;
      int[] classes = random.ints(32, 0, 2).toArray();
      timings.add(classes, Arrays.stream(classes).mapToDouble(c -> clock.nanos(at, c)).toArray());
    }
    return timings.test();
  }

  private double jitter() {
    return 20 * random.nextGaussian();
  }

  private double interruption() {
    return random.nextInt(30) == 0 ? 1e5 * random.nextExponential() : 0;
  }

  private static double drift(int batch) {
    return 1000 + 10.0 * batch;
  }
}
