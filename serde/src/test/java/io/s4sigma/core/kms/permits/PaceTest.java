package io.s4sigma.core.kms.permits;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PaceTest {
  private static final int FIVE_MINUTES = 300_000;

  @Test
  void jitterOnlyBringsARecheckForward() {
    assertThat(Pace.delay(FIVE_MINUTES, 0, false, 0)).isEqualTo(270_000);
    assertThat(Pace.delay(FIVE_MINUTES, 0, false, 1)).isEqualTo(210_000);
  }

  @Test
  void anOutageIsRetriedEverMoreSlowlyButWithinTheInterval() {
    assertThat(
            IntStream.of(1, 2, 3, 9, 10, 1000)
                .mapToLong(n -> Pace.delay(FIVE_MINUTES, n, false, 0)))
        .containsExactly(1000L, 2000L, 4000L, 256_000L, 270_000L, 270_000L);
    assertThat(Pace.delay(FIVE_MINUTES, 3, false, 1)).isEqualTo(2000);
    assertThat(Pace.delay(100, 1, false, 0)).isEqualTo(90);
  }

  @Test
  void aClientThatHasStoppedAsksAtLeastEveryHalfMinute() {
    assertThat(Pace.delay(Integer.MAX_VALUE, Integer.MAX_VALUE, true, 0)).isEqualTo(30_000);
  }
}
