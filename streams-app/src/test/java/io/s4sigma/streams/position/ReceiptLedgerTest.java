package io.s4sigma.streams.position;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.streams.outputs.Destination;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class ReceiptLedgerTest {
  private static final TopicPartition IN = new TopicPartition("in", 1);
  private static final TopicPartition OUT = new TopicPartition("out", 1);

  private final ReceiptLedger ledger =
      new ReceiptLedger(unused -> new Destination("a", "out", "b", 2, false, 1000));

  private String signed() {
    return ledger.sign(Map.of(IN, new OffsetAndMetadata(7))).get(IN).metadata();
  }

  @Test
  void answersThatCrossAreNoLoss() {
    assertThat(ledger.ends().stored(OUT, 9, 0)).isFalse();
    assertThat(ledger.ends().stored(OUT, 4, 0)).isFalse();
    assertThat(ledger.ends().stored(OUT, 10, 10)).isFalse();

    assertThat(signed()).isEqualTo("s4-copy/1 out b from=in:a end=11");
  }

  @Test
  void aRecordThatIsStoredBeforeAnEarlierOwnersEndShowsALoss() {
    ledger.note(IN, new Receipt("out", "b", Set.of(), "in:a", 10));

    assertThat(ledger.ends().stored(OUT, 8, ledger.ends().of(OUT))).isTrue();
    assertThat(ledger.ends().stored(OUT, 9, ledger.ends().of(OUT))).as("told once").isFalse();

    assertThat(signed()).isEqualTo("s4-copy/1 out b lost from=in:a end=10");
  }
}
