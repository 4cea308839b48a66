package io.s4sigma.spring.internal.containers;

import io.s4sigma.spring.internal.listeners.ListenerFailures;
import java.util.List;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.springframework.kafka.KafkaException;
import org.springframework.kafka.listener.CommonErrorHandler;
import org.springframework.kafka.listener.MessageListenerContainer;

/**
 * The error handler of a transactional container that has none. Spring would log the listener's own
 * exception as it rolls back, and this has it roll back with the hidden one.
 */
final class RollingBack implements CommonErrorHandler {
  /** Spring logs it as it rolls back, so it need not do so before. */
  static final class Carrier extends KafkaException {
    private static final long serialVersionUID = 1L;

    final Exception failure;

    Carrier(Exception failure) {
      super("The listener failed.", Level.DEBUG, failure);
      this.failure = failure;
    }
  }

  private final ListenerFailures failures;

  RollingBack(ListenerFailures failures) {
    this.failures = failures;
  }

  @Override
  public boolean seeksAfterHandling() {
    return true;
  }

  /** The after-rollback processor is then given the first record alone. */
  @Override
  public void handleRemaining(
      Exception failure,
      List<ConsumerRecord<?, ?>> records,
      Consumer<?, ?> consumer,
      MessageListenerContainer container) {
    ListenerFailures.rewind(records.subList(1, records.size()), consumer);
    throw new Carrier(failures.hide(failure));
  }

  @Override
  public void handleBatch(
      Exception failure,
      ConsumerRecords<?, ?> records,
      Consumer<?, ?> consumer,
      MessageListenerContainer container,
      Runnable listener) {
    throw new Carrier(failures.hide(failure));
  }

  @Override
  public void handleOtherException(
      Exception failure,
      Consumer<?, ?> consumer,
      MessageListenerContainer container,
      boolean batchListener) {
    throw new IllegalStateException("The consumer failed.", failure);
  }
}
