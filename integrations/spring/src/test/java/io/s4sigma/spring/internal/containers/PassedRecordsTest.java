package io.s4sigma.spring.internal.containers;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PassedRecordsTest {
  private static final TopicPartition PARTITION = new TopicPartition("orders", 0);

  private final MockConsumer<String, String> consumer = new MockConsumer<>("earliest");
  private final PassedRecords passed = new PassedRecords(consumer, () -> true);

  @BeforeEach
  void assign() {
    consumer.assign(List.of(PARTITION));
  }

  private void deliver(long... offsets) {
    var records =
        LongStream.of(offsets)
            .mapToObj(at -> new ConsumerRecord<>("orders", 0, at, "", ""))
            .toList();
    passed.delivered(new ConsumerRecords<>(Map.of(PARTITION, records), Map.of()));
  }

  /** The committed offset, once Spring has committed its own and the consumer has moved. */
  private long after(long springs, long position) {
    consumer.commitSync(Map.of(PARTITION, new OffsetAndMetadata(springs)));
    consumer.seek(PARTITION, position);
    passed.commit();
    return Objects.requireNonNull(consumer.committed(Set.of(PARTITION)).get(PARTITION)).offset();
  }

  @Test
  void aRecordThatFailedAndWasThenErasedNeedsOnlyThoseBeforeIt() {
    deliver(1, 3, 5);
    passed.add(PARTITION, 7);
    deliver(3, 5);
    LongStream.of(3, 5, 7).forEach(offset -> passed.add(PARTITION, offset));

    assertThat(after(2, 8)).isEqualTo(8);
  }

  @Test
  void anUnfinishedRecordInTheSamePollIsNotPassed() {
    passed.add(PARTITION, 0);
    passed.add(PARTITION, 3);
    deliver(1, 2);

    assertThat(after(2, 4)).isEqualTo(2);
  }

  @Test
  void norIsOneThatASeekHasGoneBackTo() {
    passed.add(PARTITION, 9);
    deliver(3, 8);
    deliver(3);

    assertThat(after(4, 4)).isEqualTo(4);
  }

  @Test
  void norOneFromSeveralPollsAgo() {
    deliver(0, 1);
    deliver(2, 3);
    deliver(4, 5);
    passed.add(PARTITION, 2);

    assertThat(after(1, 3)).isOne();
  }

  @Test
  void noCommitGoesBack() {
    passed.add(PARTITION, 2);

    assertThat(after(9, 3)).isEqualTo(9);
  }
}
