package io.s4sigma.spring.internal.listeners;

import io.s4sigma.spring.internal.support.Fields;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.springframework.kafka.listener.ThreadStateProcessor;
import org.springframework.kafka.support.Acknowledgment;
import org.springframework.kafka.support.KafkaNull;
import org.springframework.messaging.Message;
import org.springframework.messaging.support.GenericMessage;
import org.springframework.util.ReflectionUtils;

/**
 * Gives an asynchronous listener again the records that must wait. They stay unacknowledged, so
 * Spring neither commits past them nor fetches more. It does so before a poll.
 */
final class Redeliveries implements ThreadStateProcessor {
  static final String UNACKNOWLEDGED = "offsetsInThisBatch";
  static final String BEFORE_POLL = "pollThreadStateProcessor";

  interface Call {
    void run() throws Throwable;
  }

  private final Object adapter;
  private final Method asyncFailure;
  private final Consumer<?, ?> consumer;
  private final Map<?, ?> unacknowledged;
  private final @Nullable Replies replies;
  private final ListenerFailures failures;
  private final @Nullable ThreadStateProcessor own;
  private final Queue<Delivery> waiting = new ConcurrentLinkedQueue<>();

  private Redeliveries(
      Object listenerConsumer,
      Object adapter,
      @Nullable Replies replies,
      ListenerFailures failures) {
    this.adapter = adapter;
    this.replies = replies;
    this.failures = failures;
    consumer = (Consumer<?, ?>) Objects.requireNonNull(Fields.get(listenerConsumer, "consumer"));
    unacknowledged =
        (Map<?, ?>) Objects.requireNonNull(Fields.get(listenerConsumer, UNACKNOWLEDGED));
    own = (ThreadStateProcessor) Fields.get(listenerConsumer, BEFORE_POLL);
    Class<?>[] parameters = {
      Object.class, Acknowledgment.class, Consumer.class, Throwable.class, Message.class
    };
    asyncFailure =
        Objects.requireNonNull(
            ReflectionUtils.findMethod(adapter.getClass(), "asyncFailure", parameters),
            "s4sigma does not know this version of Spring Kafka, which has no asyncFailure.");
    asyncFailure.setAccessible(true);
  }

  static Redeliveries install(
      Object listenerConsumer,
      Object adapter,
      @Nullable Replies replies,
      ListenerFailures failures) {
    var redeliveries = new Redeliveries(listenerConsumer, adapter, replies, failures);
    Fields.set(listenerConsumer, BEFORE_POLL, redeliveries);
    return redeliveries;
  }

  Acknowledgment around(Acknowledgment springs, Object records, Call again) {
    return new Delivery(springs, records, again);
  }

  @Override
  public void setupThreadState(Consumer<?, ?> polled) {
    if (own != null) {
      own.setupThreadState(polled);
    }
    long now = System.nanoTime();
    while (!waiting.isEmpty() && waiting.element().dueNanos - now <= 0) {
      waiting.remove().repeat();
    }
  }

  @Override
  public void clearThreadState(Consumer<?, ?> polled) {
    if (own != null) {
      own.clearThreadState(polled);
    }
  }

  /** One call of the listener, as the acknowledgment that it is given. */
  final class Delivery implements Acknowledgment {
    private final Acknowledgment springs;
    private final Object records;
    private final Call again;

    /** Spring's lists of unacknowledged offsets, which it drops with their partitions. */
    private final Map<TopicPartition, @Nullable Object> lists = new HashMap<>();

    private volatile long dueNanos;

    private Delivery(Acknowledgment springs, Object records, Call again) {
      this.springs = springs;
      this.records = records;
      this.again = again;
      for (var record : GuardedListener.records(records)) {
        lists.computeIfAbsent(
            new TopicPartition(record.topic(), record.partition()), unacknowledged::get);
      }
    }

    void repeatLater(Exception failure) {
      failures.logWait("A listener", failure);
      dueNanos = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(ListenerFailures.PAUSE_MS);
      waiting.add(this);
    }

    @SuppressWarnings("ReferenceEquality")
    private void repeat() {
      if (lists.entrySet().stream()
          .noneMatch(it -> unacknowledged.get(it.getKey()) == it.getValue())) {
        return; // After a rebalance, the records are fetched anew.
      }
      try {
        again.run();
      } catch (Error e) {
        throw e;
      } catch (Throwable e) {
        fail(e);
      }
    }

    /** As if the listener's future had failed. */
    private void fail(Throwable failure) {
      if (failure instanceof Exception e && failures.mustWait(e)) {
        repeatLater(e);
        return;
      }
      Object value = records instanceof ConsumerRecord<?, ?> one ? one.value() : records;
      var source = new GenericMessage<>(Objects.requireNonNullElse(value, KafkaNull.INSTANCE));
      ReflectionUtils.invokeMethod(asyncFailure, adapter, records, this, consumer, failure, source);
    }

    /** Spring calls it right after it has sent the reply, on the same thread. */
    @Override
    public void acknowledge() {
      RuntimeException unsent = replies == null ? null : replies.takeFailure();
      if (unsent != null) {
        fail(unsent);
      } else {
        springs.acknowledge();
      }
    }

    @Override
    public void acknowledge(int index) {
      springs.acknowledge(index);
    }

    @Override
    public boolean isOutOfOrderCommit() {
      return springs.isOutOfOrderCommit();
    }
  }
}
