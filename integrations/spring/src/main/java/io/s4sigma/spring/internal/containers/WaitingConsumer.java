package io.s4sigma.spring.internal.containers;

import io.s4sigma.core.beside.LaterConversion;
import io.s4sigma.core.beside.LeftOut;
import io.s4sigma.core.support.Callers;
import io.s4sigma.spring.internal.support.Forwarding;
import io.s4sigma.spring.internal.support.Reach;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.kafka.listener.KafkaMessageListenerContainer;

/**
 * A consumer whose poll deals with each record that cannot be read, so that no listener or error
 * handler of a container ever meets one. Outside a container, it throws as Kafka's does.
 */
public final class WaitingConsumer<K, V> implements InvocationHandler {
  /** No Exception, so that it stops the container. */
  private static final class Unguarded extends Error {
    private static final long serialVersionUID = 1L;

    Unguarded() {
      super(
          "s4sigma has not seen this container, so it would log values and skip records that may be"
              + " good. Make it with a container factory's createContainer, or call its"
              + " setApplicationEventPublisher with the application context.");
    }
  }

  private final Consumer<K, V> consumer;
  private final PassedRecords passed;
  private final UnreadRecords unread;
  private final ApplicationEventPublisher events;
  private boolean polled;
  private boolean inContainer;

  private WaitingConsumer(
      Consumer<K, V> consumer, DeadLetters deadLetters, ApplicationEventPublisher events) {
    this.consumer = consumer;
    this.events = events;
    passed = new PassedRecords(consumer, RunningContainer::commitsOnThisThread);
    unread = new UnreadRecords(consumer, deadLetters, passed);
  }

  /** Takes the publisher for a container that has none. */
  @SuppressWarnings("unchecked")
  public static <K, V> Consumer<K, V> around(
      Consumer<K, V> consumer, DeadLetters deadLetters, ApplicationEventPublisher events) {
    return Forwarding.proxy(Consumer.class, new WaitingConsumer<>(consumer, deadLetters, events));
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments)
      throws Throwable {
    if (arguments != null) {
      if (method.getName().equals("poll") && arguments[0] instanceof Duration timeout) {
        requireGuard();
        return inContainer ? poll(timeout) : consumer.poll(timeout);
      } else if (arguments[arguments.length - 1] instanceof ConsumerRebalanceListener listener) {
        adopt(listener);
      }
    }
    return Forwarding.call(consumer, method, arguments);
  }

  /** A container that is no bean subscribes before its thread begins, and so shows itself. */
  private void adopt(ConsumerRebalanceListener listener) {
    String owner = Callers.SPRING_CONTAINER_POLL.className();
    for (Object part : Reach.from(listener, it -> it.getClass().getName().equals(owner))) {
      if (part instanceof KafkaMessageListenerContainer<?, ?> container
          && container.getApplicationEventPublisher() == null) {
        container.setApplicationEventPublisher(events);
      }
    }
  }

  private void requireGuard() {
    if (!polled) {
      inContainer = Callers.SPRING_CONTAINER_POLL.isCalling();
      if (inContainer && RunningContainer.onThisThread() == null) {
        throw new Unguarded();
      }
      polled = true;
    }
  }

  private ConsumerRecords<K, V> poll(Duration timeout) {
    passed.commit();
    try {
      ConsumerRecords<K, V> records =
          LaterConversion.during(
              RunningContainer.conversionOnThisThread(),
              () -> LeftOut.watch(passed::add, () -> pollOthers(timeout)));
      passed.delivered(records);
      unread.delivered(records);
      return records;
    } catch (RecordDeserializationException e) {
      if (!Callers.SPRING_CONTAINER_POLL.isCalling()) {
        throw e;
      }
      unread.met(e);
      return ConsumerRecords.empty();
    }
  }

  /** The pause lasts for the poll alone, so that it never gets in the way of Spring's own. */
  private ConsumerRecords<K, V> pollOthers(Duration timeout) {
    Set<TopicPartition> resting = unread.resting();
    if (resting.isEmpty()) {
      return consumer.poll(timeout);
    }
    Set<TopicPartition> paused = new HashSet<>(resting);
    paused.retainAll(consumer.assignment());
    paused.removeAll(consumer.paused());
    consumer.pause(paused);
    try {
      return consumer.poll(unread.untilNextTry(timeout));
    } finally {
      paused.retainAll(consumer.assignment());
      consumer.resume(paused);
    }
  }
}
