package io.s4sigma.spring.internal.serdes;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.support.Callers;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Turns a dead letter or a retry back into the bytes that were received. Those need no key that
 * writes, are no plaintext on any topic, and vouch for nothing.
 */
public final class Republishing {
  private static final Pattern OF_A_FAILURE =
      Pattern.compile("kafka_(dlt-)?(key-)?(exception|original)-.*");
  private static final Pattern QUOTES_A_FAILURE =
      Pattern.compile("kafka_(dlt-)?(key-)?exception-(message|stacktrace)");
  private static final byte[] HIDDEN = "(hidden by s4sigma)".getBytes(UTF_8);

  private Republishing() {}

  /** Whether it is a header that Spring adds to a dead letter or a retry. */
  static boolean isAdded(String name) {
    return OF_A_FAILURE.matcher(name).matches() || name.startsWith("retry_topic-");
  }

  /**
   * The record key's bytes, if a handler is sending the key that it was given. Any other key is the
   * application's own work.
   *
   * @param secret that of the topic to which it goes
   */
  static byte @Nullable [] key(
      String topic, Headers headers, Object key, @Nullable RecordKeySecret secret) {
    Received received = Received.in(headers);
    if (received != null && isRecovering(headers) && Objects.deepEquals(received.openedKey, key)) {
      if (secret != null && !received.hasKeyUnder(secret)) {
        throw otherSecret(topic);
      }
      return received.keyBytes;
    }
    // A handler that sends the record itself, to where its key would be in the clear.
    Handling handling = secret == null ? Handling.current() : null;
    Received failed = handling == null ? null : handling.withHiddenKey(key);
    if (failed != null && !failed.equals(received)) {
      // As it was stored, it would stop the readers of a topic that is not for dead letters.
      throw Failures.of(
          Reason.MISCONFIGURED,
          topic,
          "An error handler is sending a failed record's key, which is hidden, to a topic without a"
              + " secret. Leave the key out, or give the topic a secret. For a dead letter, pass the"
              + " record's headers on too.");
    }
    return failed == null ? null : failed.keyBytes;
  }

  /** Refuses the key of a failed record whose stored bytes are gone, if that was hidden. */
  static void checkClearKey(String topic, Object key, Predicate<String> hasSecret) {
    Handling handling = Handling.current();
    if (handling == null) {
      return;
    }
    for (ConsumerRecord<?, ?> failed : handling.failed()) {
      if (Received.in(failed.headers()) == null
          && Objects.deepEquals(failed.key(), key)
          && hasSecret.test(failed.topic())) {
        throw Failures.of(
            Reason.MISCONFIGURED,
            topic,
            "The failed record has lost its header %s, so its record key would be sent in the clear. Have interceptors keep that header."
                .formatted(Received.NAME));
      }
    }
  }

  /** No reader would open the key there, and a value may be bound to it as it is. */
  public static S4SerializationException otherSecret(String topic) {
    return Failures.of(
        Reason.MISCONFIGURED,
        topic,
        "A failed record keeps its record key as it was stored, and this topic has a record-key"
            + " secret that the record's own topic lacks. Send it to a topic without that secret.");
  }

  /**
   * The failed record whose value is to be sent as it was received, if any.
   *
   * @param plain whether the topic would otherwise get plaintext
   */
  @SuppressWarnings("ReferenceEquality") // An equal value may be something else that is being sent.
  static @Nullable Received value(Headers headers, @Nullable Object value, boolean plain) {
    Received received = Received.in(headers);
    if (received != null && isRecovering(headers)) {
      hideFailure(headers);
      if (!plain && received.openedValue != value) {
        return null; // A recoverer's own envelope, which is sealed like any value.
      }
      return received;
    }
    Handling handling = plain ? Handling.current() : null;
    if (handling == null) {
      return null;
    }
    return value != null
        ? handling.withValue(value)
        : received != null && received.valueBytes == null ? received : null;
  }

  /** A listener may pass a record on with its headers too, and that is a new record. */
  private static boolean isRecovering(Headers headers) {
    boolean likely = Handling.current() != null;
    for (Header header : headers) {
      likely = likely || OF_A_FAILURE.matcher(header.key()).matches();
    }
    return likely && Callers.SPRING_DEAD_LETTER_RECOVERER.isCalling();
  }

  /** The headers stay, since a dead letter's listener may require them. */
  private static void hideFailure(Headers headers) {
    Handling handling = Handling.current();
    if (handling != null && handling.hidden()) {
      return;
    }
    for (Header header : headers.toArray()) {
      if (QUOTES_A_FAILURE.matcher(header.key()).matches()) {
        headers.remove(header.key()).add(header.key(), HIDDEN);
      }
    }
  }
}
