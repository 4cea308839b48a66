package io.s4sigma.core.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.clients.consumer.OffsetResetStrategy;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class LogScanTest {
  private static final TopicPartition A = new TopicPartition("a", 0);
  private static final TopicPartition B = new TopicPartition("b", 0);
  private static final Duration LONG = Duration.ofSeconds(20);

  @SuppressWarnings("deprecation") // Kafka 3.4 has no other constructor.
  private final MockConsumer<byte[], byte[]> consumer =
      new MockConsumer<>(OffsetResetStrategy.NONE);

  private final List<Cut> cuts = new ArrayList<>();

  /** Each step happens before one poll. */
  private LogScan scan(
      Map<TopicPartition, Stretch> stretches, Duration patience, Runnable... steps) {
    List.of(steps).forEach(consumer::schedulePollTask);
    return new LogScan(consumer, stretches, patience, cuts::add);
  }

  private static Map<TopicPartition, Stretch> upTo(long end) {
    return Map.of(A, new Stretch(0, end));
  }

  private static Map<TopicPartition, Stretch> bothUpTo(long end) {
    return Map.of(A, new Stretch(0, end), B, new Stretch(0, end));
  }

  private static List<String> read(LogScan scan) {
    List<String> places = new ArrayList<>();
    while (scan.hasMore()) {
      scan.poll().forEach(record -> places.add(record.topic() + record.offset()));
    }
    return places;
  }

  private Runnable deliver(TopicPartition partition, long... offsets) {
    return () -> {
      for (long offset : offsets) {
        consumer.addRecord(new ConsumerRecord<>(partition.topic(), 0, offset, null, null));
      }
    };
  }

  /** As at markers and aborted records, the position moves and nothing is delivered. */
  private Runnable passTo(long offset) {
    return () -> consumer.seek(A, offset);
  }

  private Runnable cut(long position, long first) {
    return () -> {
      consumer.updateBeginningOffsets(Map.of(A, first));
      consumer.setPollException(new OffsetOutOfRangeException(Map.of(A, position)));
    };
  }

  @Test
  void givesOnlyTheRecordsOfEachStretch() {
    var stretches = Map.of(A, new Stretch(1, 3), B, new Stretch(0, 1));

    assertThat(read(scan(stretches, LONG, deliver(A, 0, 1, 2, 3), deliver(B, 0, 1))))
        .containsExactly("a1", "a2", "b0");
  }

  @Test
  void anEmptyPollIsNotTheEnd() {
    assertThat(read(scan(upTo(2), LONG, deliver(A, 0), () -> {}, () -> {}, deliver(A, 1))))
        .containsExactly("a0", "a1");
  }

  @Test
  void anEmptyStretchNeedsNoPoll() {
    assertThat(scan(upTo(0), LONG).hasMore()).isFalse();
    assertThat(scan(Map.of(), LONG).hasMore()).isFalse();
  }

  @Test
  void aStretchMayEndInMarkers() {
    assertThat(read(scan(upTo(3), LONG, deliver(A, 0), passTo(3)))).containsExactly("a0");
  }

  @Test
  void aStretchMayEndInACompactedHole() {
    assertThat(read(scan(upTo(9), LONG, deliver(A, 2, 5), deliver(A, 12))))
        .containsExactly("a2", "a5");
  }

  @Test
  void aStallNamesItsPlaceThoughAFinishedPartitionGrows() {
    LogScan scan =
        scan(bothUpTo(2), Duration.ofMillis(50), deliver(B, 0, 1), deliver(A, 0), deliver(B, 2));

    assertThatThrownBy(() -> read(scan))
        .isInstanceOf(TimeoutException.class)
        .hasMessage("no record came for 50 ms, and a-0 is still at offset 1");
    assertThat(scan.unread()).isEqualTo(Map.of(A, new Stretch(1, 2)));
    assertThat(consumer.paused()).containsExactly(B);
  }

  @Test
  void aPositionThatMovesWithoutRecordsIsNoStall() {
    assertThat(read(scan(upTo(3), Duration.ZERO, passTo(1), passTo(2), passTo(3)))).isEmpty();
  }

  @Test
  void aSlowCallerIsNoStall() {
    LogScan scan = scan(upTo(1), Duration.ofMillis(1), deliver(A, 0));
    Utils.sleep(20);

    assertThat(read(scan)).containsExactly("a0");
  }

  @Test
  void recordsAreUnreadUntilTheCallerAsksForMore() {
    LogScan scan = scan(upTo(1), LONG, deliver(A, 0));

    assertThat(scan.poll()).hasSize(1);
    assertThat(scan.unread()).containsOnlyKeys(A);
    assertThat(scan.hasMore()).isFalse();
    assertThat(scan.unread()).isEmpty();
  }

  @Test
  void deletedRecordsAreReportedAndPassed() {
    assertThat(read(scan(upTo(4), LONG, deliver(A, 0), cut(1, 3), deliver(A, 3))))
        .containsExactly("a0", "a3");
    assertThat(cuts).containsExactly(new Cut(A, 1, 3)).noneMatch(Cut::isTruncation);
  }

  @Test
  void soAreAllThatWereLeft() {
    assertThat(read(scan(upTo(4), LONG, cut(0, 7)))).isEmpty();
    assertThat(cuts).containsExactly(new Cut(A, 0, 7));
  }

  @Test
  void aTruncatedLogIsReportedAndTheOthersAreReadOn() {
    assertThat(read(scan(bothUpTo(2), LONG, deliver(A, 0), cut(1, 0), deliver(B, 0, 1))))
        .containsExactly("a0", "b0", "b1");
    assertThat(cuts).containsExactly(new Cut(A, 1, 0)).allMatch(Cut::isTruncation);
  }

  @Test
  void aCutBehindAFinishedStretchIsOfNoConcern() {
    assertThat(read(scan(bothUpTo(1), LONG, deliver(A, 0), cut(1, 5), deliver(B, 0))))
        .containsExactly("a0", "b0");
    assertThat(cuts).isEmpty();
  }

  @Test
  void aListenerMayEndTheScanAtACut() {
    consumer.schedulePollTask(cut(0, 3));
    LogScan scan =
        new LogScan(
            consumer,
            upTo(4),
            LONG,
            cut -> {
              throw new IllegalStateException(cut.toString());
            });

    assertThatThrownBy(() -> read(scan))
        .hasMessage("a-0 was cut while it was read, and has no offset 0 any more");
  }

  @Test
  void aConsumerServesOneScanAfterAnother() {
    assertThat(read(scan(upTo(1), LONG, deliver(A, 0)))).containsExactly("a0");
    assertThat(read(scan(upTo(2), LONG, deliver(A, 0, 1)))).containsExactly("a0", "a1");
  }
}
