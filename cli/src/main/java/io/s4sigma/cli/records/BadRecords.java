package io.s4sigma.cli.records;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.kafka.S4LookBack;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordDeserializationException;

/** What {@code consume} does at a record that does not open: look back, skip it, or stop. */
final class BadRecords {
  private final boolean skips;
  private final S4LookBack lookBack;
  private final ConsumePositions positions;
  private final Stdio stdio;
  private final Map<TopicPartition, Long> lookedBackAt = new HashMap<>();
  private long skipped;

  BadRecords(boolean skips, S4LookBack lookBack, ConsumePositions positions, Stdio stdio) {
    this.skips = skips;
    this.lookBack = lookBack;
    this.positions = positions;
    this.stdio = stdio;
  }

  void recover(RecordDeserializationException e) {
    if (!(e.getCause() instanceof S4SerializationException refusal)) {
      throw e;
    }
    if (refusal.retriable() || refusal.reason() == Reason.MISCONFIGURED) {
      throw refusal; // The record is good, and must not be skipped.
    }
    TopicPartition partition = e.topicPartition();
    if (refusal.reason() == Reason.NOT_SYNCHRONIZED
        && lookedBackAt.getOrDefault(partition, -1L) != e.offset()) {
      lookedBackAt.put(partition, e.offset());
      positions.seek(partition, new OffsetAndMetadata(e.offset()));
      lookBack.synchronize(List.of(partition));
      return;
    }
    String place = "partition %s, offset %s".formatted(partition.partition(), e.offset());
    if (!skips) {
      throw new Failure(
          Failure.FINDING,
          place + ": " + refusal.getMessage(),
          "--skip-message-on-error goes on past it");
    }
    stdio.say("skipped " + place + ": " + refusal.getMessage());
    skipped++;
    // The fault is this reader's, so the record is not given up.
    if (refusal.reason() == Reason.UNKNOWN_KEY || refusal.reason() == Reason.UNSUPPORTED_VERSION) {
      positions.hold(partition, e.offset());
    }
    positions.seek(partition, new OffsetAndMetadata(e.offset() + 1));
  }

  /** Throws if any was skipped. */
  void report() {
    if (skipped > 0) {
      throw new Failure(Failure.FINDING, "records that could not be read: " + skipped, "");
    }
  }
}
