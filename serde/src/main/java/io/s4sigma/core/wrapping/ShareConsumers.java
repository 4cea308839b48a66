package io.s4sigma.core.wrapping;

import io.s4sigma.cipher.S4Exception;
import io.s4sigma.core.keys.KeySource;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.support.Callers;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Recognizes a share consumer. Each record that fails there uses up one of its few deliveries, so
 * it must wait for keys where another consumer would fail and try again.
 */
public final class ShareConsumers {
  private static final Duration PAUSE = Duration.ofMillis(500);

  private ShareConsumers() {}

  public static boolean isBeingMade() {
    return Callers.SHARE_CONSUMER_CONSTRUCTOR.isCalling()
        || Callers.SPRING_SHARE_CONSUMER_CONSTRUCTOR.isCalling();
  }

  /** Waits for keys if one is being made. Kafka closes no deserializer that failed to configure. */
  public static void whileBeingMade(Runnable awaitKeys, Runnable close) {
    try {
      if (isBeingMade()) {
        awaitKeys.run();
      }
    } catch (RuntimeException e) {
      close.run();
      throw e;
    }
  }

  /**
   * Does some work, and again after waiting for the first keys or for the store of personal keys if
   * a share consumer is polling. An instance is not told that it is for one, so it could not wait
   * earlier.
   */
  public static <T extends @Nullable Object> T patiently(
      Supplier<T> work, KeySource keys, Duration patience) {
    try {
      return work.get();
    } catch (S4SerializationException e) {
      if (e.reason() != Reason.KEYS_UNAVAILABLE
          || (keys.hasKeyring() && !isStoreDown(e))
          || !Callers.SHARE_CONSUMER_POLL.isCalling()) {
        throw e;
      }
      keys.awaitKeys(patience);
      return whileStoreIsDown(work, patience);
    }
  }

  private static <T extends @Nullable Object> T whileStoreIsDown(
      Supplier<T> work, Duration patience) {
    long start = System.nanoTime();
    while (true) {
      try {
        return work.get();
      } catch (S4SerializationException e) {
        if (!isStoreDown(e)
            || System.nanoTime() - start > patience.toNanos()
            || Thread.currentThread().isInterrupted()) {
          throw e;
        }
        LockSupport.parkNanos(PAUSE.toNanos());
      }
    }
  }

  private static boolean isStoreDown(S4SerializationException failure) {
    return failure.reason() == Reason.KEYS_UNAVAILABLE
        && failure.getCause() instanceof S4Exception cause
        && cause.isFromStore();
  }

  public static Duration patience(Map<String, ?> consumer) {
    return Duration.ofMillis(ClientSettings.number(consumer, "default.api.timeout.ms", 60_000));
  }
}
