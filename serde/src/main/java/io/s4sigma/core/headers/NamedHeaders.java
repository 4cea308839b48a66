package io.s4sigma.core.headers;

import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Seals and opens the headers that {@code s4.headers} names, in place: all of them or none, and
 * keeping their order.
 */
public final class NamedHeaders {
  private NamedHeaders() {}

  /** Whether a header is one to seal or open. A null value stays null. */
  public static boolean isNamed(Header header, Settings settings) {
    return settings.headers().contains(header.key()) && header.value() != null;
  }

  /**
   * Seals them, except on a plain topic. One that an earlier send sealed is sealed anew from the
   * user's value, so never twice.
   *
   * @param key the record's key as it is stored, or null if the caller cannot know it
   */
  public static void seal(
      Sealer sealer,
      Settings settings,
      String topic,
      Headers headers,
      @Nullable RecordKey key,
      @Nullable PersonalKey person) {
    try {
      change(headers, header -> toSend(sealer, settings, topic, headers, header, key, person));
    } catch (ReadOnly e) {
      throw refusal(
          sealer,
          topic,
          "A producer with other settings has sent this record, so its headers can no longer be"
              + " changed. Make a new ProducerRecord.");
    }
  }

  private static S4SerializationException refusal(Sealer sealer, String topic, String message) {
    return sealer.meters().failed(Failures.of(Reason.MISCONFIGURED, topic, message));
  }

  @SuppressWarnings("ReferenceEquality") // Equal headers may belong to another record.
  private static Header toSend(
      Sealer sealer,
      Settings settings,
      String topic,
      Headers headers,
      Header header,
      @Nullable RecordKey key,
      @Nullable PersonalKey person) {
    Header given = header instanceof SealedHeader earlier ? earlier.plain : header;
    boolean named = isNamed(given, settings);
    if (!named || settings.isPlain(topic)) {
      if ((given instanceof OpenedHeader && given.value() != null)
          || (header instanceof SealedHeader && !named)) {
        throw refusal(
            sealer,
            topic,
            "The header %s comes from a record in which it is sealed, and would be sent in the clear. Remove it, or name it in s4.headers. To send it in the clear, put its value into a new header."
                .formatted(header.key()));
      }
      return given;
    }
    if (isSealed(given.value(), sealer)) {
      throw sealer
          .meters()
          .failed(
              Failures.of(
                  Reason.MALFORMED,
                  topic,
                  "The header %s is sealed already, so its readers would get ciphertext. Name it in the s4.headers of the consumer that it came from, or send the stored record with a producer of raw bytes."
                      .formatted(header.key())));
    }
    byte[] stored = sealer.sealHeader(topic, given.key(), given.value(), key, person);
    if (header instanceof SealedHeader earlier && earlier.owner == headers) {
      earlier.stored = stored;
      return earlier;
    }
    return new SealedHeader(given, headers, stored);
  }

  /** Whether a header's value claims to be sealed. */
  public static boolean looksSealed(byte[] value) {
    return io.s4sigma.cipher.format.Header.hasMagic(value, 0, value.length);
  }

  private static boolean isSealed(byte[] value, Sealer sealer) {
    if (!io.s4sigma.cipher.format.Header.isRecord(value)) {
      return false;
    }
    var record = io.s4sigma.cipher.format.Header.parse(value);
    return record.has(Layout.ALONE) && sealer.keys().current().find(record.keyId()) != null;
  }

  /**
   * Opens those that are not open yet.
   *
   * @param key the record's key as it is stored, or null if the caller cannot know it
   */
  public static void open(
      Opener opener, Settings settings, String topic, Headers headers, @Nullable RecordKey key) {
    if (!settings.headers().isEmpty()) {
      change(
          headers,
          header ->
              header instanceof OpenedHeader || !isNamed(header, settings)
                  ? header
                  : opened(header, opener.openHeader(topic, header.key(), header.value(), key)));
    }
  }

  /** A plain value that was accepted stays an ordinary header. */
  private static Header opened(Header stored, byte @Nullable [] value) {
    return Arrays.equals(stored.value(), value) ? stored : new OpenedHeader(stored, value);
  }

  /** A header as the broker had it, for a dead letter. */
  public static Header asStored(Header header) {
    return header instanceof OpenedHeader opened ? opened.stored : header;
  }

  /** Undoes {@link #open}. Kafka hands the headers of a record that failed to the application. */
  public static void restore(@Nullable Headers headers) {
    if (headers != null) {
      change(headers, NamedHeaders::asStored);
    }
  }

  /**
   * Takes the named ones off a record that no deserializer has seen. Returns whether it had any.
   */
  public static boolean strip(Headers headers, Settings settings) {
    Header[] all = headers.toArray();
    Header[] kept = Arrays.stream(all).filter(h -> !isNamed(h, settings)).toArray(Header[]::new);
    if (kept.length < all.length) {
      replace(headers, all, kept);
    }
    return kept.length < all.length;
  }

  /** The lock is for a record that two threads send at once. */
  @SuppressWarnings("ReferenceEquality")
  private static void change(Headers headers, UnaryOperator<Header> change) {
    synchronized (headers) {
      Header[] before = headers.toArray();
      Header[] after = new Header[before.length];
      boolean changed = false;
      for (int i = 0; i < before.length; i++) {
        after[i] = change.apply(before[i]);
        changed |= after[i] != before[i];
      }
      if (changed) {
        replace(headers, before, after);
      }
    }
  }

  private static void replace(Headers headers, Header[] before, Header[] after) {
    try {
      // Kafka removes only by name, so all go and come back.
      Arrays.stream(before).map(Header::key).distinct().forEach(headers::remove);
    } catch (IllegalStateException e) {
      throw new ReadOnly(e);
    }
    for (Header header : after) {
      headers.add(header);
    }
  }

  private static final class ReadOnly extends IllegalStateException {
    private static final long serialVersionUID = 1L;

    ReadOnly(Exception cause) {
      super("The record's headers are read-only, so they cannot be sealed or opened.", cause);
    }
  }
}
