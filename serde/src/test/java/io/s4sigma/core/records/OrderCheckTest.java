package io.s4sigma.core.records;

import static io.s4sigma.core.records.OrderCheck.Finding.GAP;
import static io.s4sigma.core.records.OrderCheck.Finding.NONE;
import static io.s4sigma.core.records.OrderCheck.Finding.REPLAY;
import static io.s4sigma.core.records.OrderCheck.Finding.SWAP;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.records.OrderCheck.Finding;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class OrderCheckTest {
  private final OrderCheck check = new OrderCheck();

  /** One poll of one session's records, at consecutive offsets. */
  private List<Finding> poll(int partition, long offset, long... sequences) {
    OrderCheck.Cursor cursor = check.cursor(new TopicPartition("t", partition));
    cursor.read(offset, offset + sequences.length - 1);
    return LongStream.of(sequences)
        .mapToObj(
            sequence ->
                cursor.see(new Header(false, Format.V1, Layout.ORDERED, 1, 2, sequence, 0, 0, 0)))
        .toList();
  }

  @Test
  void tellsGapsReplaysAndSwapsApart() {
    assertThat(poll(0, 0, 5, 6, 8, 7, 9, 7, 9, 10))
        .containsExactly(NONE, NONE, GAP, SWAP, NONE, REPLAY, REPLAY, NONE);
  }

  @Test
  void aRecordTooOldToTellIsAReplay() {
    assertThat(poll(0, 0, 0, 100, 37, 36)).containsExactly(NONE, GAP, SWAP, REPLAY);
  }

  @Test
  void aGapOrAReplayBetweenTwoPollsIsSeen() {
    poll(0, 0, 0, 1);

    assertThat(poll(0, 2, 3)).containsExactly(GAP);
    assertThat(poll(0, 3, 3)).containsExactly(REPLAY);
  }

  @Test
  void aSeekBackRaisesNoAlarm() {
    poll(0, 0, 0, 1, 2);

    assertThat(poll(0, 1, 1, 2, 3)).containsOnly(NONE);
  }

  @Test
  void aSeekForwardExcusesNoMoreThanTheOffsetsThatItPassed() {
    poll(0, 0, 0);

    assertThat(poll(0, 11, 11, 13)).containsExactly(NONE, GAP);
    assertThat(poll(0, 23, 25)).containsExactly(GAP);
  }

  @Test
  void aRecordCopiedToAnotherPartitionIsAReplay() {
    poll(0, 0, 0, 1);

    assertThat(poll(1, 0, 2)).containsExactly(REPLAY);
    assertThat(poll(0, 2, 2)).containsExactly(NONE);
  }
}
