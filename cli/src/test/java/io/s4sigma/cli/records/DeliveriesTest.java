package io.s4sigma.cli.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.shell.StreamKind;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import org.apache.kafka.common.errors.TimeoutException;
import org.junit.jupiter.api.Test;

class DeliveriesTest {
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  private final Stdio stdio =
      new Stdio(InputStream.nullInputStream(), err, err, StreamKind.OTHER, false, UTF_8);
  private final Deliveries deliveries = new Deliveries("t");

  @Test
  void aLineThatWasNeverAnsweredIsNoSuccess() {
    deliveries.of(1).onCompletion(null, null);
    assertThatThrownBy(() -> deliveries.report(2, stdio)).hasMessageContaining("producer stopped");
    assertThat(err.toString(UTF_8)).contains("lines stored: 1");
  }

  @Test
  void aLineThatTimedOutMayBeStored() {
    deliveries.of(1).onCompletion(null, new TimeoutException("late"));
    assertThatThrownBy(() -> deliveries.report(1, stdio)).hasMessageContaining("line 1");
    assertThat(err.toString(UTF_8)).contains("lines stored: 0", "may be stored too");
  }
}
