package io.s4sigma.spring.internal.containers;

import io.s4sigma.spring.internal.listeners.ListenerFailures;
import io.s4sigma.spring.internal.serdes.Handling;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.springframework.core.log.LogAccessor;
import org.springframework.kafka.KafkaException;
import org.springframework.kafka.listener.CommonErrorHandler;
import org.springframework.kafka.listener.MessageListenerContainer;
import org.springframework.kafka.listener.RecoveryStrategy;
import org.springframework.kafka.listener.SeekUtils;
import org.springframework.kafka.support.TopicPartitionOffset;

/** Keeps from any error handler the exceptions' messages, and the records that must wait. */
final class GuardedErrorHandler implements CommonErrorHandler {
  private static final LogAccessor LOG = new LogAccessor(GuardedErrorHandler.class);

  /** No Exception, so that it ends the handler's own tries. */
  private static final class Blameless extends Error {
    private static final long serialVersionUID = 1L;

    final Exception failure;

    Blameless(Exception failure) {
      super(failure);
      this.failure = failure;
    }
  }

  private final CommonErrorHandler handler;
  private final ListenerFailures failures;

  GuardedErrorHandler(CommonErrorHandler handler, ListenerFailures failures) {
    this.handler = handler;
    this.failures = failures;
  }

  @Override
  public boolean handleOne(
      Exception failure,
      ConsumerRecord<?, ?> record,
      Consumer<?, ?> consumer,
      MessageListenerContainer container) {
    return !failures.paused(failure, container)
        && Handling.within(
            failures.handling(List.of(record)),
            () -> handler.handleOne(failures.hide(failure), record, consumer, container));
  }

  @Override
  public void handleRemaining(
      Exception failure,
      List<ConsumerRecord<?, ?>> records,
      Consumer<?, ?> consumer,
      MessageListenerContainer container) {
    retryIfBlameless(failure, records, consumer, container);
    Handling.run(
        failures.handling(records),
        () -> handler.handleRemaining(failures.hide(failure), records, consumer, container));
  }

  @Override
  public void handleBatch(
      Exception failure,
      ConsumerRecords<?, ?> records,
      Consumer<?, ?> consumer,
      MessageListenerContainer container,
      Runnable listener) {
    inBatch(
        failure,
        records,
        consumer,
        container,
        () -> {
          handler.handleBatch(
              failures.hide(failure), records, consumer, container, guarded(listener));
          return ConsumerRecords.empty();
        });
  }

  @Override
  public <K, V> ConsumerRecords<K, V> handleBatchAndReturnRemaining(
      Exception failure,
      ConsumerRecords<?, ?> records,
      Consumer<?, ?> consumer,
      MessageListenerContainer container,
      Runnable listener) {
    return inBatch(
        failure,
        records,
        consumer,
        container,
        () ->
            handler.handleBatchAndReturnRemaining(
                failures.hide(failure), records, consumer, container, guarded(listener)));
  }

  private <K, V> ConsumerRecords<K, V> inBatch(
      Exception failure,
      ConsumerRecords<?, ?> records,
      Consumer<?, ?> consumer,
      MessageListenerContainer container,
      Supplier<ConsumerRecords<K, V>> handle) {
    retryIfBlameless(failure, records, consumer, container);
    try {
      return Handling.within(failures.handling(records), handle);
    } catch (Blameless e) {
      retryIfBlameless(e.failure, records, consumer, container);
      throw e;
    }
  }

  /** Seeks, and throws the exception by which a container knows a record to be in retry. */
  private void retryIfBlameless(
      Exception failure,
      Iterable<? extends ConsumerRecord<?, ?>> records,
      Consumer<?, ?> consumer,
      MessageListenerContainer container) {
    if (failures.paused(failure, container)) {
      List<ConsumerRecord<?, ?>> all = new ArrayList<>();
      records.forEach(all::add);
      RecoveryStrategy never = (record, e, where, by) -> false;
      SeekUtils.seekOrRecover(
          failures.hide(failure),
          all,
          consumer,
          container,
          false,
          never,
          LOG,
          KafkaException.Level.DEBUG);
    }
  }

  /** A handler of batches calls the listener again itself, and would count an outage as a try. */
  private Runnable guarded(Runnable listener) {
    return () -> {
      try {
        Handling.run(null, listener);
      } catch (RuntimeException e) {
        RuntimeException hidden = failures.hideUnchecked(e);
        if (failures.mustWait(e)) {
          throw new Blameless(hidden);
        }
        throw hidden;
      }
    };
  }

  @Override
  public void handleOtherException(
      Exception failure,
      Consumer<?, ?> consumer,
      MessageListenerContainer container,
      boolean batchListener) {
    handler.handleOtherException(failure, consumer, container, batchListener);
  }

  @Override
  public boolean seeksAfterHandling() {
    return handler.seeksAfterHandling();
  }

  @Override
  public boolean deliveryAttemptHeader() {
    return handler.deliveryAttemptHeader();
  }

  @Override
  public int deliveryAttempt(TopicPartitionOffset record) {
    return handler.deliveryAttempt(record);
  }

  @Override
  public void clearThreadState() {
    handler.clearThreadState();
  }

  @Override
  public void clearThreadStateFor(Collection<TopicPartition> partitions) {
    handler.clearThreadStateFor(partitions);
  }

  @Override
  public boolean isAckAfterHandle() {
    return handler.isAckAfterHandle();
  }

  @Override
  public void onPartitionsAssigned(
      Consumer<?, ?> consumer, Collection<TopicPartition> partitions, Runnable publishPause) {
    handler.onPartitionsAssigned(consumer, partitions, publishPause);
  }
}
