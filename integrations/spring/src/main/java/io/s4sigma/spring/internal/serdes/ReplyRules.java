package io.s4sigma.spring.internal.serdes;

import io.s4sigma.core.records.Failures;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * What the replies of one listener may not show. Spring gives a reply its request's record key, and
 * perhaps its headers and the topic that one of them names. The rules go by all the requests that
 * the listener has had, as a future's reply cannot be matched with its own.
 */
public final class ReplyRules {
  private static final ThreadLocal<@Nullable ReplyRules> SENDING = new ThreadLocal<>();

  private final boolean steered;
  private final Set<String> requestTopics = ConcurrentHashMap.newKeySet();
  private final Set<String> openedHeaders = ConcurrentHashMap.newKeySet();
  private volatile boolean hiddenKeys;
  private volatile boolean mayBePersonal;

  /** {@code steered} is whether the replies go wherever a request's header says. */
  public ReplyRules(boolean steered) {
    this.steered = steered;
  }

  public void add(ConsumerRecord<?, ?> request) {
    requestTopics.add(request.topic());
    Received received = Received.in(request.headers());
    if (received != null) {
      openedHeaders.addAll(received.openedHeaders());
      if (received.hasHiddenKey()) {
        hiddenKeys = true;
      }
      if (received.mayBePersonal) {
        mayBePersonal = true;
      }
    }
  }

  public <T> T send(Supplier<T> send) {
    SENDING.set(this);
    try {
      return send.get();
    } finally {
      SENDING.remove();
    }
  }

  /** The names of the opened headers that this thread's reply may have. None if it is no reply. */
  static Set<String> openedHeaders() {
    ReplyRules sending = SENDING.get();
    return sending == null ? Set.of() : sending.openedHeaders;
  }

  /** Whether this thread is replying for a listener that reads with a store of personal keys. */
  static boolean mayBePersonal() {
    ReplyRules sending = SENDING.get();
    return sending != null && sending.mayBePersonal;
  }

  /**
   * For each record key that is about to be sent in the clear. Neither sign is enough: an
   * interceptor may drop a request's headers, and only its consumer may have its topic's alias.
   */
  static void checkClearKey(String topic, Predicate<String> hasSecret) {
    ReplyRules sending = SENDING.get();
    if (sending != null
        && (sending.hiddenKeys || sending.requestTopics.stream().anyMatch(hasSecret))) {
      throw Failures.of(
          Reason.MISCONFIGURED,
          topic,
          "A reply would have its record key in the clear, and Spring takes that from the request,"
              + " where it is hidden. Give this topic a secret with 's4 keys hide-record-keys', or"
              + " have the listener return a Message without a key.");
    }
  }

  /**
   * For each value that is about to go to a plain topic. Someone without a key can copy an
   * encrypted request, and name such a topic in it.
   */
  static void checkPlainValue(String plainTopic, Settings writer) {
    ReplyRules sending = SENDING.get();
    if (sending != null
        && sending.steered
        && !sending.requestTopics.stream().allMatch(writer::isPlain)) {
      throw new S4SerializationException(
          Reason.NOT_ENCRYPTED,
          ("A request's kafka_replyTopic header names the plain topic %s, but the listener reads an"
                  + " encrypted one, and that header is not authenticated. If the reply is meant to"
                  + " be in the clear, name its topic in @SendTo.")
              .formatted(plainTopic),
          null);
    }
  }
}
