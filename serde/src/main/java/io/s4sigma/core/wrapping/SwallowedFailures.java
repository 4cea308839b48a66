package io.s4sigma.core.wrapping;

import io.s4sigma.core.records.Blame;
import io.s4sigma.core.support.Callers;
import io.s4sigma.core.support.RateLimit;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.S4UnsynchronizedException;
import java.time.Duration;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Spring's ErrorHandlingDeserializer makes a null of each exception. The record is then skipped, or
 * taken for a tombstone. So behind it, a record that may be good waits here until it opens.
 */
public final class SwallowedFailures {
  private static final Logger log = LoggerFactory.getLogger(SwallowedFailures.class);

  private static final long PAUSE_MS = 500;

  /** No Exception, so that it ends the poll with the record unread. */
  private static final class Unread extends Error {
    private static final long serialVersionUID = 1L;

    Unread(String why, S4SerializationException failure) {
      super(why + " It is not skipped.", failure);
    }
  }

  private SwallowedFailures() {}

  /**
   * Reads a record, and behind that deserializer again until it opens or shows itself to be bad.
   *
   * @param blame marks each failure for {@link Blame}
   * @param skipsUnsynchronized whether the user wants such a record left out, so that it never
   *     waits
   */
  public static <T extends @Nullable Object> T read(
      Supplier<T> read,
      UnaryOperator<S4SerializationException> blame,
      boolean skipsUnsynchronized) {
    try {
      return read.get();
    } catch (S4SerializationException e) {
      S4SerializationException first = blame.apply(e);
      if (skipsUnsynchronized && first instanceof S4UnsynchronizedException) {
        throw first;
      }
      return outlast(first, read, blame);
    }
  }

  private static <T extends @Nullable Object> T outlast(
      S4SerializationException first,
      Supplier<T> read,
      UnaryOperator<S4SerializationException> blame) {
    if (!(Blame.mustWait(first) || first.reason() == Reason.ERASED)
        || !Callers.SPRING_ERROR_HANDLING_DESERIALIZER.isCalling()
        || Callers.STARTER_DESERIALIZER.isCalling()) {
      throw first;
    }
    RateLimit lines = new RateLimit(1, Duration.ofSeconds(30));
    S4SerializationException failure = first;
    while (Blame.mustWait(failure)) {
      if (failure.reason() == Reason.NOT_SYNCHRONIZED) {
        throw new Unread("No wait can open this record.", failure);
      } else if (lines.allows()) {
        log.error(
            "This consumer waits at a record that may be good, since ErrorHandlingDeserializer would"
                + " skip it. To get past a forged key id, name it in s4.forged.keys. {}",
            failure.getMessage());
      }
      try {
        Thread.sleep(PAUSE_MS);
        return read.get();
      } catch (S4SerializationException e) {
        failure = blame.apply(e);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new Unread("Interrupted while a record waited.", failure);
      }
    }
    if (failure.reason() == Reason.ERASED) {
      throw new Unread(
          "ErrorHandlingDeserializer would make this erased record look like a tombstone. Put"
              + " S4ConsumerInterceptor first in interceptor.classes, and let the consumer or"
              + " Spring's factory configure the deserializer.",
          failure);
    }
    throw failure;
  }
}
