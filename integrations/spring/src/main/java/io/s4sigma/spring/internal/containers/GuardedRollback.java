package io.s4sigma.spring.internal.containers;

import io.s4sigma.spring.internal.listeners.ListenerFailures;
import io.s4sigma.spring.internal.serdes.Handling;
import java.util.List;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.springframework.kafka.listener.AfterRollbackProcessor;
import org.springframework.kafka.listener.ContainerProperties.EOSMode;
import org.springframework.kafka.listener.DeliveryAttemptAware;
import org.springframework.kafka.listener.MessageListenerContainer;
import org.springframework.kafka.support.TopicPartitionOffset;

/** Does for an after-rollback processor what {@link GuardedErrorHandler} does for a handler. */
record GuardedRollback<K, V>(AfterRollbackProcessor<K, V> processor, ListenerFailures failures)
    implements AfterRollbackProcessor<K, V>, DeliveryAttemptAware {
  @Override
  public void process(
      List<ConsumerRecord<K, V>> records,
      Consumer<K, V> consumer,
      MessageListenerContainer container,
      Exception failure,
      boolean recoverable,
      EOSMode mode) {
    if (failures.paused(failure, container)) {
      ListenerFailures.rewind(records, consumer);
      return;
    }
    Handling.run(
        failures.handling(records),
        () -> processor.process(records, consumer, container, hide(failure), recoverable, mode));
  }

  @Override
  public void processBatch(
      ConsumerRecords<K, V> batch,
      List<ConsumerRecord<K, V>> records,
      Consumer<K, V> consumer,
      MessageListenerContainer container,
      Exception failure,
      boolean recoverable,
      EOSMode mode) {
    if (failures.paused(failure, container)) {
      ListenerFailures.rewind(records, consumer);
      return;
    }
    Handling.run(
        failures.handling(records),
        () ->
            processor.processBatch(
                batch, records, consumer, container, hide(failure), recoverable, mode));
  }

  private Exception hide(Exception failure) {
    return failure instanceof RollingBack.Carrier carrier
        ? carrier.failure
        : failures.hide(failure);
  }

  @Override
  public int deliveryAttempt(TopicPartitionOffset record) {
    return processor instanceof DeliveryAttemptAware aware ? aware.deliveryAttempt(record) : 1;
  }

  @Override
  public void clearThreadState() {
    processor.clearThreadState();
  }

  @Override
  public boolean isProcessInTransaction() {
    return processor.isProcessInTransaction();
  }
}
