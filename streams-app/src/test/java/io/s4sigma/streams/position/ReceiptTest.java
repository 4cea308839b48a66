package io.s4sigma.streams.position;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.streams.placement.Placement;
import java.util.List;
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
        .isEqualTo(new Receipt(Placement.CLEAR, "orders-2", ID, Set.of(), "", List.of()))
        .hasToString(whole);
    assertThat(Receipt.of(at(holed)))
        .isEqualTo(
            new Receipt(
                Placement.CLEAR,
                "orders-2",
                ID,
                Set.of(Hole.DEAD_LETTERS, Hole.DELETED, Hole.UNCOUNTED),
                "",
                List.of()))
        .hasToString(holed);
    assertThat(Receipt.start(Placement.CLEAR)).isEqualTo("s4-copy/1 start");
    assertThat(Receipt.of(at(Receipt.start(Placement.CLEAR)))).isNull();
    assertThat(Receipt.isOurs(at(Receipt.start(Placement.CLEAR)))).isTrue();
  }

  @Test
  void theInputAndTheOutputsEndAreReadAndWritten() {
    String text = "s4-copy/1 orders-2 " + ID + " deleted lost from=orders:Qw3-x end=1042";

    assertThat(Receipt.of(at(text)))
        .isEqualTo(
            new Receipt(
                Placement.CLEAR,
                "orders-2",
                ID,
                Set.of(Hole.DELETED, Hole.LOST),
                "orders:Qw3-x",
                List.of(1042L)))
        .hasToString(text);
  }

  @Test
  void version2NamesTheSecretsAndThePartitions() {
    Placement moved = new Placement("none", "9b1c44e07d2a6f35", 3);
    Placement kept = new Placement("9b1c44e07d2a6f35", "9b1c44e07d2a6f35", 3);
    String start = "s4-copy/2 none 9b1c44e07d2a6f35 3 start";
    String moving = "s4-copy/2 none 9b1c44e07d2a6f35 3 start " + ID + " lost from=in:a end=4,0,17";
    String keeping = "s4-copy/2 9b1c44e07d2a6f35 9b1c44e07d2a6f35 0 out " + ID + " from=in:a end=4";

    assertThat(Receipt.start(moved)).isEqualTo(start);
    assertThat(Receipt.of(at(start))).isNull();
    assertThat(Receipt.placementOf(at(start))).isEqualTo(moved);
    assertThat(Receipt.of(at(moving)))
        .isEqualTo(new Receipt(moved, "start", ID, Set.of(Hole.LOST), "in:a", List.of(4L, 0L, 17L)))
        .hasToString(moving);
    assertThat(Receipt.of(at(keeping)))
        .isEqualTo(new Receipt(kept, "out", ID, Set.of(), "in:a", List.of(4L)))
        .hasToString(keeping);
  }

  @Test
  void theLargestReceiptFitsIntoAnOffsetsMetadata() {
    Placement wide = new Placement("0".repeat(16), "1".repeat(16), 100_000);
    String name = "t".repeat(249);
    List<Long> ends = wide.ends(0, partition -> 100_000_000_000_000L);
    Receipt receipt = new Receipt(wide, name, ID, Set.of(Hole.values()), name + ":" + ID, ends);

    assertThat(receipt.toString()).hasSizeLessThan(4096);
    assertThat(Receipt.of(at(receipt.toString()))).isEqualTo(receipt);
    assertThat(ends.stream().mapToLong(end -> end / 100_000_000_000_000L).sum()).isEqualTo(100_000);
  }

  @Test
  void onlyAnotherIdUnderTheSameNameIsAnEarlierInput() {
    Receipt receipt = new Receipt(Placement.CLEAR, "out", ID, Set.of(), "orders-2:a", List.of(1L));

    assertThat(receipt.isForAnEarlier("orders-2", "b")).isTrue();
    assertThat(receipt.isForAnEarlier("orders-2", "a")).isFalse();
    assertThat(receipt.isForAnEarlier("orders", "b")).isFalse();
    assertThat(
            new Receipt(Placement.CLEAR, "out", ID, Set.of(), "", List.of())
                .isForAnEarlier("orders", "b"))
        .isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "AgAAAZtP0x3u",
        "s4-copy/2 orders-2 id",
        "s4-copy/3 none 9b 3 out id",
        "a b c"
      })
  void otherMetadataIsNoReceipt(String metadata) {
    assertThat(Receipt.of(at(metadata))).isNull();
    assertThat(Receipt.isOurs(at(metadata))).isFalse();
  }
}
