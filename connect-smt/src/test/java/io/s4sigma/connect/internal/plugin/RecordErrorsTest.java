package io.s4sigma.connect.internal.plugin;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.errors.RetriableException;
import org.junit.jupiter.api.Test;

class RecordErrorsTest {
  @Test
  void aBrokenKeyringIsRetriedOnlyByAWorkerThatWouldNotDropTheRecord() {
    var broken =
        new S4SerializationException(
            Reason.KEYS_UNAVAILABLE, "", new KeyringException("It is empty."));
    assertThat(RecordErrors.translate(broken, true)).isInstanceOf(RetriableException.class);
    assertThat(RecordErrors.translate(broken, false)).isInstanceOf(DataException.class);
  }
}
