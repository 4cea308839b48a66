package io.s4sigma.core.wrapping;

import io.s4sigma.core.keys.KeySource;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.support.Callers;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.time.Duration;
import java.util.Map;

/**
 * Recognizes a share consumer. Each record that fails there uses up one of its few deliveries, so
 * it must wait for keys where another consumer would fail and try again.
 */
public final class ShareConsumers {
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
   * After a failure, waits for the first keys if a share consumer is polling, and returns whether
   * to try again. An instance is not told that it is for one, so it could not wait earlier.
   */
  public static boolean awaitedKeys(
      S4SerializationException failure, KeySource keys, Duration patience) {
    if (failure.reason() != Reason.KEYS_UNAVAILABLE
        || keys.hasKeyring()
        || !Callers.SHARE_CONSUMER_POLL.isCalling()) {
      return false;
    }
    keys.awaitKeys(patience);
    return true;
  }

  public static Duration patience(Map<String, ?> consumer) {
    return Duration.ofMillis(ClientSettings.number(consumer, "default.api.timeout.ms", 60_000));
  }
}
