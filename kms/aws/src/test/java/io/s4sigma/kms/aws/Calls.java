package io.s4sigma.kms.aws;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.s4sigma.kafka.S4KmsException;
import java.util.concurrent.Callable;
import org.assertj.core.api.AbstractStringAssert;

/** What the tests wrap, and how they expect a call to fail. */
final class Calls {
  static final byte[] DATA_KEY = "a data key of thirty-two bytes..".getBytes(US_ASCII);
  static final byte[] HASH = "the hash of one locked keyring..".getBytes(US_ASCII);

  private Calls() {}

  static AbstractStringAssert<?> assertRefused(Callable<?> call) {
    return assertFails(call, true);
  }

  static AbstractStringAssert<?> assertOutage(Callable<?> call) {
    return assertFails(call, false);
  }

  private static AbstractStringAssert<?> assertFails(Callable<?> call, boolean refusal) {
    S4KmsException failure = catchThrowableOfType(S4KmsException.class, call::call);
    assertThat(failure).hasNoCause();
    assertThat(failure.isRefusal()).as("is a refusal: %s", failure.getMessage()).isEqualTo(refusal);
    return assertThat(failure.getMessage())
        .endsWith(".")
        .doesNotContain("arn:", FaultServer.SERVER_TEXT);
  }
}
