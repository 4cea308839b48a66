package io.s4sigma.spring.internal.listeners;

import io.s4sigma.spring.internal.serdes.Swallowed;
import io.s4sigma.spring.internal.support.Fields;
import io.s4sigma.spring.internal.support.Forwarding;
import io.s4sigma.spring.internal.support.Reach;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.listener.BatchMessageListener;
import org.springframework.kafka.listener.ContainerProperties;
import org.springframework.kafka.listener.GenericMessageListener;
import org.springframework.kafka.listener.MessageListener;
import org.springframework.kafka.listener.adapter.AsyncRepliesAware;
import org.springframework.kafka.listener.adapter.KafkaBackoffAwareMessageListenerAdapter;
import org.springframework.kafka.listener.adapter.MessagingMessageListenerAdapter;
import org.springframework.kafka.support.AbstractKafkaHeaderMapper;
import org.springframework.kafka.support.Acknowledgment;
import org.springframework.kafka.support.converter.BatchMessagingMessageConverter;
import org.springframework.kafka.support.converter.MessageConverter;

/**
 * Stands around the adapter of a {@code @KafkaListener}, which ends some failures itself and has
 * their records committed: those of a reply, of a future, and those that its own handlers take.
 */
public final class GuardedListener implements InvocationHandler {
  /** Those of a container's consumer that this package needs. */
  public static final List<String> FIELDS =
      List.of(
          "listener",
          "batchListener",
          "logger",
          "consumer",
          Redeliveries.UNACKNOWLEDGED,
          Redeliveries.BEFORE_POLL);

  private final Object listener;
  private final @Nullable Replies replies;
  private final @Nullable Redeliveries redeliveries;

  private GuardedListener(
      Object listener, @Nullable Replies replies, @Nullable Redeliveries redeliveries) {
    this.listener = listener;
    this.replies = replies;
    this.redeliveries = redeliveries;
  }

  /** Guards the listener of a container's consumer, and returns what its handlers need. */
  public static ListenerFailures install(Object listenerConsumer, boolean showErrors) {
    boolean batch = Fields.get(listenerConsumer, "batchListener") != null;
    String field = batch ? "batchListener" : "listener";
    Object listener = Objects.requireNonNull(Fields.get(listenerConsumer, field));
    PayloadLogs.quietConsumer(listenerConsumer);
    MessagingMessageListenerAdapter<?, ?> adapter = null;
    for (Object part :
        Reach.from(
            listener,
            it -> it instanceof GenericMessageListener || it instanceof MessageConverter)) {
      if (part instanceof MessagingMessageListenerAdapter<?, ?> found) {
        adapter = found;
        PayloadLogs.quiet(part, showErrors);
      } else if (part instanceof BatchMessagingMessageConverter
          || part instanceof AbstractKafkaHeaderMapper) {
        PayloadLogs.quiet(part, showErrors);
      }
    }
    if (adapter == null) {
      return new ListenerFailures(showErrors, true);
    }
    boolean awaited = Fields.get(listenerConsumer, Redeliveries.UNACKNOWLEDGED) != null;
    // Behind retry topics, Spring Kafka 3 commits before a future is done. Only they then keep it.
    var failures = new ListenerFailures(showErrors, awaited || !adapter.isAsyncReplies());
    Replies replies;
    synchronized (adapter) { // Concurrent consumers share it.
      InnerHandlers.guard(adapter, failures);
      replies = Replies.install(adapter);
    }
    Redeliveries redeliveries =
        awaited && adapter.isAsyncReplies()
            ? Redeliveries.install(listenerConsumer, adapter, replies, failures)
            : null;
    Class<?> type = batch ? BatchMessageListener.class : MessageListener.class;
    var guard = new GuardedListener(listener, replies, redeliveries);
    Fields.set(listenerConsumer, field, Forwarding.proxy(type, guard));
    return failures;
  }

  /**
   * Spring Kafka 3 does not see through a filter that a listener is asynchronous, and commits its
   * records at once. One whose send then had no key would be lost, unless retry topics keep it.
   *
   * @throws ConfigException for such a listener
   */
  public static void refuseEarlyCommits(@Nullable String id, ContainerProperties container) {
    Object listener = container.getMessageListener();
    if (listener == null || isAsync(listener) || container.isAsyncAcks()) {
      return;
    }
    List<Object> parts = Reach.from(listener, GenericMessageListener.class::isInstance);
    if (parts.stream().anyMatch(GuardedListener::isAsync)
        && parts.stream().noneMatch(KafkaBackoffAwareMessageListenerAdapter.class::isInstance)) {
      throw new ConfigException(
          ("The listener %s returns a future from behind a record filter. This version of Spring"
                  + " commits its records before they are done, so a key outage would lose some."
                  + " Filter inside the listener, or use Spring Boot 4.")
              .formatted(id));
    }
  }

  private static boolean isAsync(Object listener) {
    return listener instanceof AsyncRepliesAware aware && aware.isAsyncReplies();
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments)
      throws Throwable {
    if (arguments == null || !method.getName().equals("onMessage")) {
      return Forwarding.call(listener, method, arguments);
    }
    if (redeliveries != null && arguments.length > 1 && arguments[1] instanceof Acknowledgment it) {
      arguments[1] = redeliveries.around(it, arguments[0], () -> deliver(method, arguments));
    }
    deliver(method, arguments);
    return null;
  }

  private void deliver(Method method, Object[] arguments) throws Throwable {
    if (replies != null) {
      replies.expectFor(records(arguments[0]));
    }
    RuntimeException unsent;
    try {
      Forwarding.call(listener, method, arguments);
    } catch (RuntimeException e) {
      // A batch's converter leaves there the value and its exception, for a recoverer to publish.
      records(arguments[0]).forEach(record -> Swallowed.VALUE.clear(record.headers()));
      throw e;
    } finally {
      unsent = replies == null ? null : replies.takeFailure();
    }
    if (unsent != null) {
      throw unsent;
    }
  }

  @SuppressWarnings("unchecked")
  static Iterable<ConsumerRecord<?, ?>> records(Object delivered) {
    return delivered instanceof ConsumerRecord<?, ?> one
        ? List.of(one)
        : (Iterable<ConsumerRecord<?, ?>>) delivered;
  }
}
