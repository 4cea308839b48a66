package io.s4sigma.streams.records;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.keys.KeyWait;
import io.s4sigma.kafka.S4SerializationException;
import java.time.Duration;
import java.util.function.Supplier;

/** Tells a fault of the keys or settings from a fault of one record. */
final class KeyFaults {
  private static final Duration KEY_WAIT = Duration.ofSeconds(30);

  private KeyFaults() {}

  /**
   * Waits out a key provider that is briefly down. A fault of the setup becomes a {@link Failure},
   * since it must stop the command, or every record would be called bad.
   */
  static <T> T withKeys(Supplier<T> step) {
    try {
      return KeyWait.until(System.nanoTime() + KEY_WAIT.toNanos(), step);
    } catch (S4SerializationException e) {
      throw classify(e);
    }
  }

  private static RuntimeException classify(S4SerializationException e) {
    String cause = String.valueOf(e.getMessage());
    return switch (e.reason()) {
      case KEYS_UNAVAILABLE, NO_WRITING_KEY, MISCONFIGURED ->
          e.retriable()
              ? Failure.unable(cause, "start again when the keys are back; nothing is lost")
              : Failure.usage(cause, "");
      default -> e;
    };
  }
}
