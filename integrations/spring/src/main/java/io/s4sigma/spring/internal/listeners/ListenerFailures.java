package io.s4sigma.spring.internal.listeners;

import io.s4sigma.core.records.Blame;
import io.s4sigma.core.support.CauseChain;
import io.s4sigma.core.support.RateLimit;
import io.s4sigma.core.support.Redaction;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.spring.internal.serdes.Handling;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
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
import org.springframework.messaging.handler.annotation.support.MethodArgumentNotValidException;
import org.springframework.messaging.support.GenericMessage;

/** What is done with one container's exceptions before a handler of any kind gets them. */
public final class ListenerFailures {
  private static final Logger log = LoggerFactory.getLogger(ListenerFailures.class);

  static final long PAUSE_MS = 1_000;

  private final boolean show;
  private final boolean canWait;
  private final RateLimit lines = new RateLimit(1, Duration.ofSeconds(30));

  ListenerFailures(boolean show, boolean canWait) {
    this.show = show;
    this.canWait = canWait;
  }

  public Handling handling(Iterable<? extends ConsumerRecord<?, ?>> failed) {
    return new Handling(failed, !show);
  }

  /** A copy without messages, which keeps what Spring's own exceptions tell its handlers. */
  public Exception hide(Exception failure) {
    return show ? failure : hidden(failure);
  }

  public RuntimeException hideUnchecked(Exception failure) {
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
      // Passing through InnerHandlers adds a layer, and some handlers look only under the first.
      Throwable inner =
          listener.getCause() instanceof ListenerExecutionFailedException same ? same : listener;
      copy =
          new ListenerExecutionFailedException(
              "Listener failed", listener.getGroupId(), hiddenCause(inner));
    } else if (failure instanceof TimestampedException at && at.getCause() != null) {
      copy = new TimestampedException(hidden(at.getCause()), at.getTimestamp());
    } else if (failure instanceof BatchListenerFailedException inBatch) {
      copy = naming(inBatch, hiddenCause(inBatch));
    } else if (failure instanceof MethodArgumentNotValidException invalid
        && invalid.getMethodParameter() != null) {
      // Handlers know by its class that no retry can help, and it cannot be made from blanks.
      copy =
          new MethodArgumentNotValidException(
              new GenericMessage<>("(hidden by s4sigma)"), invalid.getMethodParameter());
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
    var inBatch = CauseChain.find(failure, BatchListenerFailedException.class);
    if (inBatch != null) {
      return naming(inBatch, copy);
    }
    return copy instanceof Exception same ? same : new RuntimeException(copy);
  }

  private static Exception naming(BatchListenerFailedException like, @Nullable Throwable cause) {
    ConsumerRecord<?, ?> record = like.getRecord();
    return record != null
        ? new BatchListenerFailedException("Listener failed", cause, record)
        : new BatchListenerFailedException("Listener failed", cause, like.getIndex());
  }

  /** Whether the record is not at fault, as when its listener could not send for want of keys. */
  public boolean mustWait(Exception failure) {
    S4SerializationException ours = Blame.find(failure);
    return canWait && ours != null && Blame.mustWait(ours);
  }

  /** Pauses if the record is blameless, and returns whether it is. */
  public boolean paused(Exception failure, MessageListenerContainer container) {
    if (!mustWait(failure)) {
      return false;
    }
    logWait(container.getListenerId(), failure);
    try {
      ListenerUtils.stoppableSleep(container, PAUSE_MS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return true;
  }

  void logWait(@Nullable String listener, Exception failure) {
    if (lines.allows()) {
      log.error("{} waits at a record that is not at fault.", listener, Blame.find(failure));
    }
  }

  /** Has the next poll deliver the records again. */
  public static void rewind(
      Iterable<? extends ConsumerRecord<?, ?>> records, Consumer<?, ?> consumer) {
    Map<TopicPartition, Long> firsts = new HashMap<>();
    records.forEach(
        it -> firsts.putIfAbsent(new TopicPartition(it.topic(), it.partition()), it.offset()));
    firsts.forEach(consumer::seek);
  }
}
