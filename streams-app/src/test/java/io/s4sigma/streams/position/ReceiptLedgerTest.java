package io.s4sigma.streams.position;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.streams.outputs.Destination;
import io.s4sigma.streams.placement.Placement;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class ReceiptLedgerTest {
  private static final TopicPartition IN = new TopicPartition("in", 1);
  private static final TopicPartition OUT = new TopicPartition("out", 1);

  private final ReceiptLedger ledger =
      new ReceiptLedger(
          unused -> new Destination("a", "out", "b", 2, false, 1000, Placement.CLEAR),
          person("none"));

  private static PersonSetting person(String setting) {
    return Settings.parse(Map.of("s4.key", Secret.random().reveal(), "s4.person", setting))
        .person();
  }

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
    ledger.note(IN, new Receipt(Placement.CLEAR, "out", "b", Set.of(), "in:a", List.of(10L)));

    assertThat(ledger.ends().stored(OUT, 8, ledger.ends().of(OUT))).isTrue();
    assertThat(ledger.ends().stored(OUT, 9, ledger.ends().of(OUT))).as("told once").isFalse();

    assertThat(signed()).isEqualTo("s4-copy/1 out b lost from=in:a end=10");
  }

  @Test
  void thatErasedRecordsWereLeftOutIsHandedOnAndIsNoHole() {
    String text = "s4-copy/3 person=none none none 0 out b erased from=in:a";
    ledger.note(IN, Receipt.of(new OffsetAndMetadata(7, text)));

    assertThat(signed()).isEqualTo(text);
    assertThat(ledger.leftOutErased("in")).isTrue();
    assertThat(ledger.holes()).isEmpty();
  }

  @Test
  void aCopyGoesOnOnlyWithThePersonThatItBeganWith() {
    Destination to = new Destination("a", "out", "b", 2, false, 1000, Placement.CLEAR);
    ReceiptLedger personal = new ReceiptLedger(unused -> to, person("header:user id"));
    OffsetAndMetadata position = personal.sign(Map.of(IN, new OffsetAndMetadata(7))).get(IN);

    assertThat(position.metadata())
        .isEqualTo("s4-copy/3 person=header:user+id none none 0 out b from=in:a");
    personal.note(IN, Receipt.of(position));
    assertThatThrownBy(() -> ledger.note(IN, Receipt.of(position)))
        .hasMessageContaining("began with s4.person=header:user+id, and has none now");
    assertThatThrownBy(
            () -> personal.note(IN, Receipt.of(new OffsetAndMetadata(7, "s4-copy/1 out b"))))
        .hasMessageContaining("began with s4.person=none");
  }

  @Test
  void whereRecordsMoveEachReceiptAnswersForEveryOutputPartition() {
    Placement moved = new Placement("none", "9b", 3);
    ReceiptLedger moving =
        new ReceiptLedger(
            unused -> new Destination("a", "out", "b", 3, false, 1000, moved), person("none"));
    Map<TopicPartition, OffsetAndMetadata> position = Map.of(IN, new OffsetAndMetadata(7));
    TopicPartition other = new TopicPartition("out", 2);

    moving.ends().stored(other, 4, 0);
    assertThat(moving.sign(position).get(IN).metadata())
        .isEqualTo("s4-copy/2 none 9b 3 out b from=in:a end=0,0,5");
    moving.ends().stored(other, 3, 5);
    assertThat(moving.sign(position).get(IN).metadata()).contains(" lost ");
  }
}
