package io.s4sigma.connect.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.core.records.Failures;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The outcomes that no record of a connector's own making can bring about. */
class FaultTest {
  @ParameterizedTest
  @CsvSource({"ERASED, SETUP", "MISCONFIGURED, SETUP", "KEYS_UNAVAILABLE, OUTAGE"})
  void noOutcomeOfAPersonalKeyLetsARecordBeDropped(Outcome outcome, Fault fault) {
    assertThat(Fault.of(Failures.of(new S4Exception(outcome, ""), "orders"))).isEqualTo(fault);
  }

  @Test
  void anInnerTagIsTheRecordsFaultAndAnOuterOneMayBeAMissingAlias() {
    assertThat(Fault.of(Failures.of(S4Exception.damage(""), "orders"))).isEqualTo(Fault.RECORD);
    assertThat(Fault.of(Failures.of(S4Exception.wrongTag(), "orders"))).isEqualTo(Fault.MISFIT);
  }
}
