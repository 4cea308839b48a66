package io.s4sigma.spring.internal.containers;

import io.s4sigma.core.records.Blame;
import io.s4sigma.core.support.RateLimit;
import io.s4sigma.core.support.Redaction;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.spring.internal.serdes.Handling;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.kafka.listener.BatchListenerFailedException;
import org.springframework.kafka.listener.KafkaBackoffException;
import org.springframework.kafka.listener.ListenerExecutionFailedException;
import org.springframework.kafka.listener.ListenerUtils;
import org.springframework.kafka.listener.MessageListenerContainer;
import org.springframework.kafka.listener.TimestampedException;

/** What is done with one container's exceptions before a handler of any kind gets them. */
final class ListenerFailures {
  private static final Logger log = LoggerFactory.getLogger(ListenerFailures.class);

  private static final long PAUSE_MS = 1_000;
  private static final int MAX_CAUSES = 32;

  private final boolean show;
  private final RateLimit lines = new RateLimit(1, Duration.ofSeconds(30));

  ListenerFailures(boolean show) {
    this.show = show;
  }

  Handling handling(Iterable<? extends ConsumerRecord<?, ?>> failed) {
    return new Handling(failed, !show);
  }

  /** A copy without messages, which keeps what Spring's own exceptions tell its handlers. */
  Exception hide(Exception failure) {
    return show ? failure : hidden(failure);
  }

  RuntimeException hideUnchecked(Exception failure) {
    Exception hidden = hide(failure);
    return hidden instanceof RuntimeException same
        ? same
        : new ListenerExecutionFailedException("Listener failed", hidden);
  }

  private static Exception hidden(Throwable failure) {
    if (failure instanceof KafkaBackoffException
        || failure instanceof CommitFailedException
        || failure instanceof ProducerFencedException
        || failure instanceof FencedInstanceIdException) {
      return (Exception) failure;
    }
    Exception copy;
    if (failure instanceof ListenerExecutionFailedException listener) {
      copy =
          new ListenerExecutionFailedException(
              "Listener failed", listener.getGroupId(), hiddenCause(listener));
    } else if (failure instanceof TimestampedException at && at.getCause() != null) {
      copy = new TimestampedException(hidden(at.getCause()), at.getTimestamp());
    } else if (failure instanceof BatchListenerFailedException inBatch) {
      copy = naming(inBatch, hiddenCause(inBatch));
    } else {
      return hiddenWhole(failure);
    }
    copy.setStackTrace(failure.getStackTrace());
    return copy;
  }

  private static @Nullable Exception hiddenCause(Throwable failure) {
    return failure.getCause() == null ? null : hidden(failure.getCause());
  }

  /** An application's exception. Ours among its causes quotes nothing, and has the fix. */
  private static Exception hiddenWhole(Throwable failure) {
    S4SerializationException ours = Blame.find(failure);
    Throwable copy = ours != null ? ours : Redaction.apply(failure, false);
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .limit(MAX_CAUSES)
        .filter(BatchListenerFailedException.class::isInstance)
        .<Exception>map(cause -> naming((BatchListenerFailedException) cause, copy))
        .findFirst()
        .orElseGet(() -> copy instanceof Exception same ? same : new RuntimeException(copy));
  }

  private static Exception naming(BatchListenerFailedException like, @Nullable Throwable cause) {
    ConsumerRecord<?, ?> record = like.getRecord();
    return record != null
        ? new BatchListenerFailedException("Listener failed", cause, record)
        : new BatchListenerFailedException("Listener failed", cause, like.getIndex());
  }

  /** Whether the record is not at fault, as when its listener could not send for want of keys. */
  static boolean isBlameless(Exception failure) {
    S4SerializationException ours = Blame.find(failure);
    return ours != null && Blame.mustWait(ours);
  }

  /** Pauses if the record is blameless, and returns whether it is. */
  boolean paused(Exception failure, MessageListenerContainer container) {
    if (!isBlameless(failure)) {
      return false;
    }
    if (lines.allows()) {
      log.error(
          "{} waits at a record that is not at fault.",
          container.getListenerId(),
          Blame.find(failure));
    }
    try {
      ListenerUtils.stoppableSleep(container, PAUSE_MS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return true;
  }

  /** Has the next poll deliver the records again. */
  static void rewind(Iterable<? extends ConsumerRecord<?, ?>> records, Consumer<?, ?> consumer) {
    Map<TopicPartition, Long> firsts = new HashMap<>();
    records.forEach(
        it -> firsts.putIfAbsent(new TopicPartition(it.topic(), it.partition()), it.offset()));
    firsts.forEach(consumer::seek);
  }
}
