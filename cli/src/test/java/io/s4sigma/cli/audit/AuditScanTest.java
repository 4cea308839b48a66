package io.s4sigma.cli.audit;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.junit.jupiter.api.Test;

class AuditScanTest {
  private final MockConsumer<byte[], byte[]> consumer = new MockConsumer<>("none");
  private final PartitionTally tally = new PartitionTally(new TopicPartition("t", 0));

  /** Scans offsets 0 to 2, with one step before each poll. */
  private String scan(Duration patience, Runnable... steps) {
    tally.end = 3;
    List.of(steps).forEach(consumer::schedulePollTask);
    new AuditScan(consumer, new Auditor(null, null, Set.of(), Set.of(), true))
        .read(List.of(tally), patience, left -> {});
    return new AuditReport(List.of(tally), false, false, true, false, List.of(), Set.of())
        .json()
        .get("result")
        .asText();
  }

  private String scan(Runnable... steps) {
    return scan(Duration.ofMinutes(1), steps);
  }

  private Runnable deliver(long offset) {
    return () -> consumer.addRecord(new ConsumerRecord<>("t", 0, offset, null, null));
  }

  private Runnable outOfRange(long newStart) {
    return () -> {
      consumer.updateBeginningOffsets(Map.of(tally.partition, newStart));
      consumer.setPollException(new OffsetOutOfRangeException(Map.of(tally.partition, 1L)));
    };
  }

  @Test
  void stopsAtTheEndThatItWasGiven() {
    assertThat(scan(deliver(0), () -> {}, deliver(3))).isEqualTo("no-findings");
    assertThat(tally.records).isOne();
  }

  @Test
  void aSilentBrokerIsNotTheEnd() {
    assertThat(scan(Duration.ofMillis(50), deliver(0))).isEqualTo("incomplete");
    assertThat(tally.incomplete()).contains("no record came");
  }

  @Test
  void anErrorMidwayIsNotTheEnd() {
    assertThat(
            scan(
                deliver(0), () -> consumer.setPollException(new TopicAuthorizationException("no"))))
        .isEqualTo("incomplete");
  }

  @Test
  void goesOnAfterRetention() {
    assertThat(scan(deliver(0), outOfRange(2), deliver(2))).isEqualTo("no-findings");
    assertThat(tally.records).isEqualTo(2);
  }

  @Test
  void aTruncatedLogIsNotTheEnd() {
    assertThat(scan(deliver(0), outOfRange(0))).isEqualTo("incomplete");
  }
}
