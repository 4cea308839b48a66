package io.s4sigma.spring.internal.serdes;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.core.support.Callers;
import java.util.regex.Pattern;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Turns a dead letter or a retry back into the bytes that were received. Those need no key that
 * writes, are no plaintext on any topic, and vouch for nothing.
 */
final class Republishing {
  private static final Pattern OF_A_FAILURE =
      Pattern.compile("kafka_(dlt-)?(key-)?(exception|original)-.*");
  private static final Pattern QUOTES_A_FAILURE =
      Pattern.compile("kafka_(dlt-)?(key-)?exception-(message|stacktrace)");
  private static final byte[] HIDDEN = "(hidden by s4sigma)".getBytes(UTF_8);

  private Republishing() {}

  /** The record key's bytes, if a recoverer is sending the key that it was given. */
  @SuppressWarnings("ReferenceEquality") // Any other key is the application's own work.
  static byte @Nullable [] key(Headers headers, @Nullable Object key) {
    Received received = Received.in(headers);
    return received != null && received.openedKey == key && isRecovering(headers)
        ? received.keyBytes
        : null;
  }

  /**
   * Makes the headers of any record fit to send, and returns the value's bytes if it is a failed
   * record's.
   *
   * @param plain whether the topic would otherwise get plaintext
   */
  @SuppressWarnings("ReferenceEquality")
  static byte @Nullable [] value(Headers headers, @Nullable Object value, boolean plain) {
    Swallowed.VALUE.clear(headers);
    Received received = Received.in(headers);
    if (received != null && isRecovering(headers)) {
      headers.remove(Received.NAME);
      hideFailure(headers);
      if (!plain && received.openedValue != value) {
        return null; // A recoverer's own envelope, which is sealed like any value.
      }
      received.removedHeaders().forEach(headers::add);
      return received.valueBytes;
    }
    if (headers.lastHeader(Received.NAME) != null) {
      headers.remove(Received.NAME);
    }
    Handling handling = plain ? Handling.current() : null;
    Received failed = handling == null || value == null ? null : handling.withValue(value);
    return failed == null ? null : failed.valueBytes;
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
