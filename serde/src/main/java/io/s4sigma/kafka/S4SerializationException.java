package io.s4sigma.kafka;

import java.util.Locale;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;

/**
 * A value could not be sealed or opened. A consumer throws it as the cause of a {@code
 * RecordDeserializationException}, which has the partition and offset. It holds no key, and no
 * plaintext unless {@code s4.wrapped.errors=show}.
 */
public sealed class S4SerializationException extends SerializationException
    permits S4UnsynchronizedException {
  private static final long serialVersionUID = 1L;

  /** What went wrong. Later releases may add reasons. */
  public enum Reason {
    /** The value is not a record at all. */
    NOT_ENCRYPTED,
    /** The record has a format version that this release does not know. */
    UNSUPPORTED_VERSION,
    /** The record starts like one, but does not have a record's shape. */
    MALFORMED,
    /** The reader lacks the record's key, or may not use it on this topic. */
    UNKNOWN_KEY,
    /** The record was changed or moved, or is not bound as the reader requires. */
    NOT_AUTHENTIC,
    /** See {@link S4UnsynchronizedException}. */
    NOT_SYNCHRONIZED,
    /** The value is larger than 128 MiB, or than 64 MiB if its fields are encrypted. */
    TOO_LARGE,
    /** No key writes the topic, or more than one does, or this process saw that key removed. */
    NO_WRITING_KEY,
    /**
     * A key is needed, and the keyring file is broken, the key provider or the KMS is down or too
     * slow, or the KMS refuses. Or the store of personal keys does not answer.
     */
    KEYS_UNAVAILABLE,
    /** The wrapped serde failed. Its exception is the cause. */
    WRAPPED_SERDE,
    /** The settings are missing, or do not suit this record or client. */
    MISCONFIGURED,
    /** The value does not fit the named fields: say, it lacks one, or is not JSON or Avro. */
    BAD_FIELD,
    /** The record is sealed under one person's key, which was erased. */
    ERASED,
    /** The record does not name a person where {@code s4.person} says. */
    NO_PERSON;

    /** The name that messages and metrics use, such as {@code not-authentic}. */
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** What went wrong. */
  private final Reason reason;

  /** The message without the reason. */
  private final String detail;

  /** Makes an exception whose message is the reason followed by {@code detail}. */
  public S4SerializationException(Reason reason, String detail, @Nullable Throwable cause) {
    super(reason + ": " + detail, cause);
    this.reason = reason;
    this.detail = detail;
  }

  /** Returns what went wrong. */
  public Reason reason() {
    return reason;
  }

  /**
   * Not an API: the message without the reason that it starts with.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has had the tag since JDK 9.
  public String detail() {
    return detail;
  }

  /**
   * Returns whether the same call may succeed later with nothing changed: the keys are unavailable,
   * or the wrapped serde threw one of Kafka's retriable exceptions.
   */
  public boolean retriable() {
    return reason == Reason.KEYS_UNAVAILABLE || getCause() instanceof RetriableException;
  }
}
