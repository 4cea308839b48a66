package io.s4sigma.core.streams;

import io.s4sigma.core.misuse.StreamsThreads;
import org.jspecify.annotations.Nullable;

/**
 * Says whether the last record key on this thread was serialized to be sent, and where to. A store
 * serializes the keys that it looks up with the headers of the record in hand, so the headers alone
 * would pass such a key off as that record's.
 */
public final class SentKey {
  private static final ThreadLocal<@Nullable String> TOPIC = new ThreadLocal<>();

  /** A key's serde may lack the value's settings, so it cannot tell whether anyone will ask. */
  private static volatile boolean wanted;

  private SentKey() {}

  static void want() {
    wanted = true;
  }

  /** For each record key. {@code inSerde} is whether its serializer is half of a serde. */
  public static void note(@Nullable String topic, boolean inSerde) {
    if (wanted) {
      boolean inStreams = inSerde || StreamsThreads.isOne();
      TOPIC.set(
          topic == null || (inStreams && SerdeCaller.writing(topic) == SerdeCaller.STATE)
              ? null
              : topic);
    }
  }

  static boolean wasFor(String topic) {
    return topic.equals(TOPIC.get());
  }
}
