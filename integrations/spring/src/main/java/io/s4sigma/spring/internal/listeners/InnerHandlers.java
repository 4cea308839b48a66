package io.s4sigma.spring.internal.listeners;

import io.s4sigma.spring.internal.serdes.Handling;
import io.s4sigma.spring.internal.support.Fields;
import java.util.List;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.kafka.listener.ConsumerRecordRecoverer;
import org.springframework.kafka.listener.KafkaListenerErrorHandler;
import org.springframework.kafka.listener.ListenerExecutionFailedException;
import org.springframework.kafka.listener.adapter.BatchMessagingMessageListenerAdapter;
import org.springframework.kafka.listener.adapter.DefaultBatchToRecordAdapter;
import org.springframework.kafka.listener.adapter.MessagingMessageListenerAdapter;
import org.springframework.kafka.support.Acknowledgment;
import org.springframework.kafka.support.KafkaUtils;
import org.springframework.messaging.Message;

/** Keeps from an adapter's handlers the exceptions' messages, and the records that must wait. */
final class InnerHandlers {
  private static final Logger log = LoggerFactory.getLogger(InnerHandlers.class);

  private InnerHandlers() {}

  static void guard(MessagingMessageListenerAdapter<?, ?> adapter, ListenerFailures failures) {
    var own = (KafkaListenerErrorHandler) Fields.get(adapter, "errorHandler");
    // Nothing else hears of a future's failure before its record is acknowledged.
    if (own == null ? adapter.isAsyncReplies() : !(own instanceof OfListener)) {
      Fields.set(adapter, "errorHandler", new OfListener(own, failures));
    }
    if (adapter instanceof BatchMessagingMessageListenerAdapter
        && Fields.get(adapter, "batchToRecordAdapter")
            instanceof DefaultBatchToRecordAdapter<?, ?> each
        && Fields.get(each, "recoverer") instanceof ConsumerRecordRecoverer recoverer
        && !(recoverer instanceof OfRecords)) {
      Fields.set(each, "recoverer", new OfRecords(recoverer, failures));
    }
  }

  private record OfListener(@Nullable KafkaListenerErrorHandler own, ListenerFailures failures)
      implements KafkaListenerErrorHandler {
    @Override
    public Object handleError(Message<?> message, ListenerExecutionFailedException failure) {
      throw failure; // An adapter calls only the other.
    }

    @Override
    public @Nullable Object handleError(
        Message<?> message,
        ListenerExecutionFailedException failure,
        @Nullable Consumer<?, ?> consumer,
        @Nullable Acknowledgment acknowledgment) {
      boolean waits = failures.mustWait(failure);
      if (waits && acknowledgment instanceof Redeliveries.Delivery delivery) {
        delivery.repeatLater(failure);
        return null;
      } else if (waits || own == null) {
        throw failure;
      }
      var hidden = (ListenerExecutionFailedException) failures.hide(failure);
      return own.handleError(message, hidden, consumer, acknowledgment);
    }
  }

  private record OfRecords(ConsumerRecordRecoverer own, ListenerFailures failures)
      implements ConsumerRecordRecoverer {
    @Override
    public void accept(ConsumerRecord<?, ?> record, Exception failure) {
      if (failures.mustWait(failure)) {
        throw failures.hideUnchecked(failure);
      } else if (own.getClass().getNestHost() == DefaultBatchToRecordAdapter.class) {
        // Spring's default does the same, but prints the value.
        log.error("Failed to process {}", KafkaUtils.format(record), failures.hide(failure));
      } else {
        Handling.run(
            failures.handling(List.of(record)), () -> own.accept(record, failures.hide(failure)));
      }
    }
  }
}
