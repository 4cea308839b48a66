package io.s4sigma.spring.internal.serdes;

import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Tells the serializers that this thread is in an error handler.
 *
 * @param failed the records that the handler was given
 * @param hidden whether its exception has lost its messages
 */
public record Handling(Iterable<? extends ConsumerRecord<?, ?>> failed, boolean hidden) {
  private static final ThreadLocal<@Nullable Handling> CURRENT = new ThreadLocal<>();

  static @Nullable Handling current() {
    return CURRENT.get();
  }

  /** Does the work in a handling, or with null outside of any. */
  public static <T> T within(@Nullable Handling handling, Supplier<T> work) {
    Handling outer = CURRENT.get();
    CURRENT.set(handling);
    try {
      return work.get();
    } finally {
      CURRENT.set(outer);
    }
  }

  public static void run(@Nullable Handling handling, Runnable work) {
    within(
        handling,
        () -> {
          work.run();
          return true;
        });
  }

  /** The failed record that has this very object as its value, if any. */
  @SuppressWarnings("ReferenceEquality") // An equal one may be something else that is being sent.
  @Nullable Received withValue(Object value) {
    for (ConsumerRecord<?, ?> record : failed) {
      if (record.value() == value) {
        return Received.in(record.headers());
      }
    }
    return null;
  }

  /** A failed record that has this key, and had it hidden, if any. */
  @Nullable Received withHiddenKey(Object key) {
    for (ConsumerRecord<?, ?> record : failed) {
      Received received = Received.in(record.headers());
      if (received != null
          && received.hasHiddenKey()
          && Objects.deepEquals(received.openedKey, key)) {
        return received;
      }
    }
    return null;
  }
}
