package io.s4sigma.core.records;

import io.s4sigma.core.support.CauseChain;
import io.s4sigma.kafka.S4SerializationException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Tells an error handler what it may do with a record that failed. */
public final class Blame {

  /** Suppressed in a failure. Nothing on such a topic can be read, so no one record is at fault. */
  static final class NoKeyForTopic extends Exception {
    private static final long serialVersionUID = 1L;

    NoKeyForTopic() {
      super(
          "This reader has no key for the topic, and s4.plain.topics does not name it.",
          null,
          false,
          false);
    }
  }

  private Blame() {}

  /** Our exception among a failure and its causes, if there is one. */
  public static @Nullable S4SerializationException find(@Nullable Throwable failure) {
    return CauseChain.find(failure, S4SerializationException.class);
  }

  /** Whether a failure only means that the record's person was erased, so it is to be left out. */
  public static boolean isErased(@Nullable Throwable failure) {
    S4SerializationException ours = find(failure);
    return ours != null && ours.reason() == S4SerializationException.Reason.ERASED;
  }

  /**
   * Whether the fault may well be the client's, so that the record has to stay where it is. Any
   * other may go to a dead-letter topic as it was received, but must not be dropped.
   */
  public static boolean mustWait(S4SerializationException failure) {
    return switch (failure.reason()) {
      case KEYS_UNAVAILABLE,
          UNKNOWN_KEY,
          NO_WRITING_KEY,
          UNSUPPORTED_VERSION,
          NOT_SYNCHRONIZED,
          MISCONFIGURED ->
          true;
      case NOT_AUTHENTIC,
          NOT_ENCRYPTED,
          MALFORMED,
          TOO_LARGE,
          BAD_FIELD,
          ERASED,
          NO_PERSON,
          WRAPPED_SERDE ->
          failure.retriable()
              || Arrays.stream(failure.getSuppressed()).anyMatch(NoKeyForTopic.class::isInstance);
    };
  }
}
