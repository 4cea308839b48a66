package io.s4sigma.streams.position;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Groups have stored these texts, so they are fixtures: never change one. */
class ReceiptTest {
  private static final String ID = "kXo3b1sCQ0a7-Zr9yT_m2w";

  private static OffsetAndMetadata at(String metadata) {
    return new OffsetAndMetadata(7, metadata);
  }

  @Test
  void whatRelease020CommittedIsRead() {
    String whole = "s4-copy/1 orders-2 " + ID;
    String holed = whole + " dead-letters deleted uncounted";

    assertThat(Receipt.of(at(whole)))
        .isEqualTo(new Receipt("orders-2", ID, Set.of(), "", 0))
        .hasToString(whole);
    assertThat(Receipt.of(at(holed)))
        .isEqualTo(
            new Receipt(
                "orders-2", ID, Set.of(Hole.DEAD_LETTERS, Hole.DELETED, Hole.UNCOUNTED), "", 0))
        .hasToString(holed);
    assertThat(Receipt.START).isEqualTo("s4-copy/1 start");
    assertThat(Receipt.of(at(Receipt.START))).isNull();
    assertThat(Receipt.isOurs(at(Receipt.START))).isTrue();
  }

  @Test
  void theInputAndTheOutputsEndAreReadAndWritten() {
    String text = "s4-copy/1 orders-2 " + ID + " deleted lost from=orders:Qw3-x end=1042";

    assertThat(Receipt.of(at(text)))
        .isEqualTo(
            new Receipt("orders-2", ID, Set.of(Hole.DELETED, Hole.LOST), "orders:Qw3-x", 1042))
        .hasToString(text);
  }

  @Test
  void onlyAnotherIdUnderTheSameNameIsAnEarlierInput() {
    Receipt receipt = new Receipt("out", ID, Set.of(), "orders-2:a", 1);

    assertThat(receipt.isForAnEarlier("orders-2", "b")).isTrue();
    assertThat(receipt.isForAnEarlier("orders-2", "a")).isFalse();
    assertThat(receipt.isForAnEarlier("orders", "b")).isFalse();
    assertThat(new Receipt("out", ID, Set.of(), "", 0).isForAnEarlier("orders", "b")).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "AgAAAZtP0x3u", "s4-copy/2 orders-2 id", "a b c"})
  void otherMetadataIsNoReceipt(String metadata) {
    assertThat(Receipt.of(at(metadata))).isNull();
    assertThat(Receipt.isOurs(at(metadata))).isFalse();
  }
}
