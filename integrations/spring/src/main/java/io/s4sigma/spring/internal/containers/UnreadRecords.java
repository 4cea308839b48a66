package io.s4sigma.spring.internal.containers;

import static java.util.stream.Collectors.toSet;

import io.s4sigma.core.records.Blame;
import io.s4sigma.core.support.RateLimit;
import io.s4sigma.core.support.Redaction;
import io.s4sigma.core.wrapping.Wrapping;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.spring.internal.serdes.Received;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.apache.kafka.common.errors.RecordDeserializationException.DeserializationExceptionOrigin;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.kafka.support.serializer.DeserializationException;

/** Keeps one consumer at each record that it cannot read, until that opens or is a dead letter. */
final class UnreadRecords {
  private static final Logger log = LoggerFactory.getLogger(UnreadRecords.class);

  private static final Duration FIRST_PAUSE = Duration.ofMillis(100);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(5);

  private record Wait(long offset, Duration pause, long endNanos, RateLimit lines) {
    Duration left() {
      return Duration.ofNanos(Math.max(0, endNanos - System.nanoTime()));
    }
  }

  private final Consumer<?, ?> consumer;
  private final DeadLetters deadLetters;
  private final PassedRecords passed;
  private final Map<TopicPartition, Wait> waits = new HashMap<>();

  UnreadRecords(Consumer<?, ?> consumer, DeadLetters deadLetters, PassedRecords passed) {
    this.passed = passed;
    this.consumer = consumer;
    this.deadLetters = deadLetters;
  }

  /** The partitions whose next try is not due yet. */
  Set<TopicPartition> resting() {
    return waits.isEmpty()
        ? Set.of()
        : waits.entrySet().stream()
            .filter(wait -> !wait.getValue().left().isZero())
            .map(Map.Entry::getKey)
            .collect(toSet());
  }

  Duration untilNextTry(Duration limit) {
    return waits.values().stream()
        .map(Wait::left)
        .filter(left -> !left.isZero())
        .reduce(limit, UnreadRecords::shorter);
  }

  void delivered(ConsumerRecords<?, ?> records) {
    waits.keySet().removeAll(records.partitions());
  }

  void met(RecordDeserializationException failure) {
    S4SerializationException ours = Blame.find(failure);
    Throwable cause = ours != null ? ours : Redaction.apply(failure, false);
    if (ours != null ? Blame.mustWait(ours) : failure.getCause() instanceof RetriableException) {
      rest(
          failure,
          "it may be good. To get past a forged key id, name it in s4.forged.keys.",
          cause);
      return;
    }
    if (ours != null && ours.reason() == Reason.ERASED) {
      pass(failure); // Only from a serde of the application's, which our interceptor cannot serve.
      return;
    }
    ConsumerRecord<byte[], byte[]> record = asReceived(failure);
    boolean inKey = failure.origin() == DeserializationExceptionOrigin.KEY;
    try {
      deadLetters.publish(
          record, consumer, new DeserializationException("Unreadable", null, inKey, cause));
    } catch (RuntimeException e) {
      rest(failure, "it cannot be read. " + e.getMessage(), e);
      return;
    }
    pass(failure);
    passed.commit(); // At once, or a restart would publish it again.
  }

  private void pass(RecordDeserializationException failure) {
    waits.remove(failure.topicPartition());
    consumer.seek(failure.topicPartition(), failure.offset() + 1);
    passed.add(failure.topicPartition(), failure.offset());
  }

  private static ConsumerRecord<byte[], byte[]> asReceived(RecordDeserializationException failure) {
    return new ConsumerRecord<>(
        failure.topicPartition().topic(),
        failure.topicPartition().partition(),
        failure.offset(),
        failure.timestamp(),
        failure.timestampType(),
        ConsumerRecord.NULL_SIZE,
        ConsumerRecord.NULL_SIZE,
        whole(failure.keyBuffer()),
        whole(failure.valueBuffer()),
        new RecordHeaders(Received.storedHeaders(failure.headers())),
        Optional.empty());
  }

  /** A deserializer may have moved the position. */
  private static byte @Nullable [] whole(@Nullable ByteBuffer buffer) {
    return buffer == null ? null : Wrapping.bytes(buffer.duplicate().rewind());
  }

  private void rest(RecordDeserializationException at, String why, Throwable cause) {
    Wait before = waits.get(at.topicPartition());
    Duration pause = FIRST_PAUSE;
    RateLimit lines = new RateLimit(1, Duration.ofSeconds(30));
    if (before != null && before.offset == at.offset()) {
      pause = shorter(before.pause.multipliedBy(2), LONGEST_PAUSE);
      lines = before.lines;
    }
    waits.put(
        at.topicPartition(),
        new Wait(at.offset(), pause, System.nanoTime() + pause.toNanos(), lines));
    if (lines.allows()) {
      log.error("{} waits at offset {}, as {}", at.topicPartition(), at.offset(), why, cause);
    }
  }

  private static Duration shorter(Duration one, Duration other) {
    return one.compareTo(other) < 0 ? one : other;
  }
}
