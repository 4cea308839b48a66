package io.s4sigma.bench.timing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ProbeTest {
  private final RandomGenerator random = new SplittableRandom(1);

  @ParameterizedTest
  @EnumSource
  void theClassesDifferInOneThingOnly(Contrast contrast) {
    byte[] record = new byte[77];
    assertThat(contrast.key(0, random)).containsOnly(0);
    assertThat(contrast.value(0, random)).containsOnly(0);
    assertThat(Arrays.equals(contrast.key(1, random), contrast.key(0, random)))
        .isEqualTo(contrast != Contrast.KEY);
    assertThat(Arrays.equals(contrast.value(1, random), contrast.value(0, random)))
        .isEqualTo(contrast != Contrast.PLAINTEXT);
    assertThat(Arrays.equals(contrast.withWrongTag(1, record), contrast.withWrongTag(0, record)))
        .isEqualTo(contrast != Contrast.TAG_BYTE);
  }

  @Test
  void everyProbeMakesTheCallThatItNames() {
    assertThat(TimingLeaks.probes()).hasSize(16).doesNotHaveDuplicates();
    for (Probe probe : TimingLeaks.probes()) {
      for (int inputClass = 0; inputClass < 2; inputClass++) {
        int expected =
            switch (probe.operation()) {
              // The header with r or a window, four blocks, and the tag.
              case SEAL -> (probe.alone() ? 29 : 25 + 128) + 128 + 16;
              case OPEN -> Contrast.VALUE_BYTES;
              case REFUSE -> 0;
              case CONTROL -> 15 * inputClass;
            };
        assertThat(probe.prepare(inputClass, random).getAsInt())
            .as("%s", probe)
            .isEqualTo(expected);
      }
    }
  }
}
