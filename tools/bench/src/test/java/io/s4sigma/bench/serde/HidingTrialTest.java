package io.s4sigma.bench.serde;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class HidingTrialTest {
  /** The interceptor runs only at the end of a poll, and takes off headers that it cannot trust. */
  @Test
  void aTrialOfSeveralPollsReadsBackItsRecordKeysAndHeaders() {
    HidingTrial.Result result = HidingTrial.BOTH.run(ConsumerCalls.POLL_RECORDS + 1);

    assertThat(result.keyBytes()).isEqualTo(60);
    assertThat(result.headerBytes()).isEqualTo(109);
  }
}
