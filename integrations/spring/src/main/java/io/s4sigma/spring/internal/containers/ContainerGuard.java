package io.s4sigma.spring.internal.containers;

import io.s4sigma.spring.internal.listeners.GuardedListener;
import io.s4sigma.spring.internal.listeners.ListenerFailures;
import io.s4sigma.spring.internal.support.Fields;
import io.s4sigma.spring.internal.support.Reach;
import java.util.List;
import java.util.Objects;
import org.springframework.context.ApplicationListener;
import org.springframework.kafka.event.ConsumerStartingEvent;
import org.springframework.kafka.event.ConsumerStoppedEvent;
import org.springframework.kafka.event.KafkaEvent;
import org.springframework.kafka.listener.AfterRollbackProcessor;
import org.springframework.kafka.listener.CommonErrorHandler;
import org.springframework.kafka.listener.DefaultAfterRollbackProcessor;
import org.springframework.kafka.listener.DefaultErrorHandler;
import org.springframework.kafka.listener.KafkaMessageListenerContainer;
import org.springframework.kafka.listener.SeekUtils;

/**
 * Puts our guards around a container's handlers as its consumer thread begins. Any earlier, retry
 * topics or the application could still replace those.
 */
public final class ContainerGuard implements ApplicationListener<KafkaEvent> {
  private static final String CONSUMER = "listenerConsumer";
  private static final String HANDLER = "commonErrorHandler";
  private static final String ATTEMPTS = "deliveryAttemptAware";
  private static final String TRANSACTIONS = "transactionTemplate";

  private final RawProducers producers;

  /** Fails at once on a Spring Kafka that it could not guard. */
  public ContainerGuard(RawProducers producers) {
    this.producers = producers;
    Class<?> consumer = Fields.find(KafkaMessageListenerContainer.class, CONSUMER).getType();
    List.of(HANDLER, ATTEMPTS, TRANSACTIONS).forEach(name -> Fields.find(consumer, name));
    GuardedListener.FIELDS.forEach(name -> Fields.find(consumer, name));
  }

  @Override
  public boolean supportsAsyncExecution() {
    return false;
  }

  @Override
  public void onApplicationEvent(KafkaEvent event) {
    if (event instanceof ConsumerStoppedEvent) {
      RunningContainer.leave();
    } else if (event instanceof ConsumerStartingEvent
        && event.getSource() instanceof KafkaMessageListenerContainer<?, ?> container) {
      guard(container);
    }
  }

  private <K, V> void guard(KafkaMessageListenerContainer<K, V> container) {
    Object consumer = Objects.requireNonNull(Fields.get(container, CONSUMER));
    Object inUse = Fields.get(consumer, HANDLER);
    if (inUse instanceof GuardedErrorHandler || inUse instanceof RollingBack) {
      return; // A child context has done it.
    }
    RunningContainer running = RunningContainer.enter(container);
    ListenerFailures failures = GuardedListener.install(consumer, running.showsErrors());
    var deadLetters = new DeadLetters(producers, running::settings);
    CommonErrorHandler own = container.getCommonErrorHandler();

    Object countsAttempts;
    if (Fields.get(consumer, TRANSACTIONS) == null) {
      countsAttempts =
          new GuardedErrorHandler(
              own != null ? own : new DefaultErrorHandler(deadLetters.recoverer()), failures);
      Fields.set(consumer, HANDLER, countsAttempts);
    } else {
      Fields.set(
          consumer,
          HANDLER,
          own != null ? new GuardedErrorHandler(own, failures) : new RollingBack(failures));
      var rollback = guarded(container.getAfterRollbackProcessor(), deadLetters, failures);
      container.setAfterRollbackProcessor(rollback);
      countsAttempts = rollback;
    }
    if (Fields.get(consumer, ATTEMPTS) != null) {
      Fields.set(consumer, ATTEMPTS, countsAttempts);
    }
  }

  private static <K, V> AfterRollbackProcessor<K, V> guarded(
      AfterRollbackProcessor<K, V> processor, DeadLetters deadLetters, ListenerFailures failures) {
    if (processor instanceof GuardedRollback) {
      return processor; // The container has run before.
    }
    return new GuardedRollback<>(
        isSpringsDefault(processor)
            ? new DefaultAfterRollbackProcessor<>(deadLetters.recoverer())
            : processor,
        failures);
  }

  private static boolean isSpringsDefault(AfterRollbackProcessor<?, ?> processor) {
    if (processor.getClass() != DefaultAfterRollbackProcessor.class
        || !SeekUtils.DEFAULT_BACK_OFF.equals(Fields.get(processor, "backOff"))) {
      return false;
    }
    Object tracker = Objects.requireNonNull(Fields.get(processor, "failureTracker"));
    Object recoverer = Objects.requireNonNull(Fields.get(tracker, "recoverer"));
    // Given none, the tracker logs and skips with a lambda that refers back to it.
    return Reach.from(recoverer, part -> false).contains(tracker);
  }
}
