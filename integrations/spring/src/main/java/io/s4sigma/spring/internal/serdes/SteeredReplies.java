package io.s4sigma.spring.internal.serdes;

import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The replies of one listener that go wherever a request's header says. Someone without a key can
 * copy an encrypted request and name a plain topic there, so none of them may go out in the clear.
 */
public final class SteeredReplies {
  private static final ThreadLocal<@Nullable SteeredReplies> SENDING = new ThreadLocal<>();

  /** All that the listener has had, as a future's reply cannot be matched with its request. */
  private final Set<String> requestTopics = ConcurrentHashMap.newKeySet();

  public void requestedIn(String topic) {
    requestTopics.add(topic);
  }

  public <T> T send(Supplier<T> send) {
    SENDING.set(this);
    try {
      return send.get();
    } finally {
      SENDING.remove();
    }
  }

  /** For each value that is about to go to a plain topic. */
  static void check(String plainTopic, Settings writer) {
    SteeredReplies sending = SENDING.get();
    if (sending != null && !sending.requestTopics.stream().allMatch(writer::isPlain)) {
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
