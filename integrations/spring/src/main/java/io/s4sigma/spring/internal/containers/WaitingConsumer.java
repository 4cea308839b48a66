package io.s4sigma.spring.internal.containers;

import io.s4sigma.core.support.Callers;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.jspecify.annotations.Nullable;

/**
 * A consumer whose poll deals with each record that cannot be read, so that no listener or error
 * handler of a container ever meets one. Outside a container, it throws as Kafka's does.
 */
public final class WaitingConsumer<K, V> implements InvocationHandler {
  private final Consumer<K, V> consumer;
  private final UnreadRecords unread;

  private WaitingConsumer(Consumer<K, V> consumer, DeadLetters deadLetters) {
    this.consumer = consumer;
    unread = new UnreadRecords(consumer, deadLetters);
  }

  /** A proxy, since the interface differs from one version of Kafka to the next. */
  @SuppressWarnings("unchecked")
  public static <K, V> Consumer<K, V> around(Consumer<K, V> consumer, DeadLetters deadLetters) {
    return (Consumer<K, V>)
        Proxy.newProxyInstance(
            Consumer.class.getClassLoader(),
            new Class<?>[] {Consumer.class},
            new WaitingConsumer<>(consumer, deadLetters));
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments)
      throws Throwable {
    Object first = arguments == null ? null : arguments[0];
    if (method.getName().equals("poll") && first instanceof Duration timeout) {
      return poll(timeout);
    } else if (method.getName().equals("equals")) {
      return proxy == first;
    }
    try {
      return method.invoke(consumer, arguments);
    } catch (InvocationTargetException e) {
      throw e.getTargetException();
    }
  }

  private ConsumerRecords<K, V> poll(Duration timeout) {
    try {
      ConsumerRecords<K, V> records = pollOthers(timeout);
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
