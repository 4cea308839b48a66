package io.s4sigma.spring.internal.serdes;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.core.headers.NamedHeaders;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.support.Callers;
import io.s4sigma.spring.internal.support.JsonHeaderTypes;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * A record as the broker sent it. It travels as a header of the consumed record, since a recoverer
 * copies those into its dead letter. Our serializer takes it out again. A header mapper copies only
 * its value, so that has a line for whether the record may be a person's, and one for each header
 * that was opened.
 */
public final class Received implements Header {
  static final String NAME = "s4.received";

  private static final String BETWEEN_LINES = "\n";
  private static final String PERSONAL = "personal";
  private static final String IMPERSONAL = "impersonal";

  private final Headers live;
  private final Header[] stored;
  private Set<String> openedHeaders = Set.of();

  byte @Nullable [] keyBytes;
  byte @Nullable [] valueBytes;
  @Nullable Object openedKey;
  @Nullable Object openedValue;

  /** Whether its consumer has a store of personal keys. */
  boolean mayBePersonal;

  private Received(Headers live) {
    this.live = live;
    stored = live.toArray();
  }

  /** The one of a record that is being read, which the first of its two deserializers adds. */
  static Received attach(Headers headers) {
    Received received = in(headers);
    if (received == null) {
      received = new Received(headers);
      headers.add(received);
    }
    return received;
  }

  /** Null if there is none. A header of the same name that came from the broker is none. */
  static @Nullable Received in(Headers headers) {
    return headers.lastHeader(NAME) instanceof Received received ? received : null;
  }

  /** Takes it, or a copy of it, off a record that is being sent. */
  static void detach(Headers headers) {
    if (headers.lastHeader(NAME) != null) { // Those of a record that was sent are read-only.
      headers.remove(NAME);
    }
  }

  /**
   * After each deserializer, since a listener may change the headers. An erased one goes if it has
   * a class, as Spring's header mapper would fail on its null.
   */
  @SuppressWarnings("ReferenceEquality")
  void noteOpenedHeaders() {
    for (Header header : live.toArray()) {
      if (NamedHeaders.asStored(header) == header) {
        continue;
      }
      if (!openedHeaders.contains(header.key())) {
        openedHeaders = new HashSet<>(openedHeaders);
        openedHeaders.add(header.key());
      }
      if (header.value() == null && JsonHeaderTypes.of(header.key(), live) != null) {
        live.remove(header.key());
      }
    }
  }

  Set<String> openedHeaders() {
    return openedHeaders;
  }

  /** The same for the record from which these were copied, also by a header mapper. */
  static Set<String> openedHeadersIn(Headers copied) {
    Header found = copied.lastHeader(NAME);
    if (found instanceof Received received) {
      return received.openedHeaders;
    }
    List<String> lines = linesOf(found);
    return lines.isEmpty() ? Set.of() : Set.copyOf(lines.subList(1, lines.size()));
  }

  /** Whether the record from which these were copied may be a person's. */
  static boolean mayBePersonalIn(Headers copied) {
    Header found = copied.lastHeader(NAME);
    return found instanceof Received received
        ? received.mayBePersonal
        : linesOf(found).indexOf(PERSONAL) == 0;
  }

  private static List<String> linesOf(@Nullable Header copy) {
    byte[] value = copy == null ? null : copy.value();
    return value == null ? List.of() : List.of(new String(value, UTF_8).split(BETWEEN_LINES, -1));
  }

  boolean hasHiddenKey() {
    return keyBytes != null && RecordKeySecret.looksHidden(keyBytes);
  }

  boolean hasKeyUnder(RecordKeySecret secret) {
    return keyBytes != null && secret.isNamedIn(keyBytes);
  }

  /**
   * Gives a copy of the record its named headers as they were stored, and those that a deserializer
   * has taken out, as Spring's for JSON does with the type. What the application has put under a
   * named one's name goes, as it would be in the clear.
   */
  void restore(Headers copy, Set<String> named) {
    NamedHeaders.restore(copy);
    List<Header> before = List.of(stored);
    before.stream()
        .filter(it -> live.lastHeader(it.key()) == null && copy.lastHeader(it.key()) == null)
        .toList()
        .forEach(copy::add);
    for (Header header : copy.toArray()) {
      String name = header.key();
      if ((named.contains(name) || openedHeaders.contains(name)) && !before.contains(header)) {
        copy.remove(name);
        before.stream().filter(it -> it.key().equals(name)).forEach(copy::add);
      }
    }
  }

  /** A record's headers as they were before any deserializer changed them. */
  public static Header[] storedHeaders(Headers headers) {
    Received received = in(headers);
    return received == null ? headers.toArray() : received.stored.clone();
  }

  /** A record that a listener was given, with its bytes and its headers as they were. */
  public static ConsumerRecord<byte[], byte[]> original(ConsumerRecord<?, ?> record) {
    Received received = in(record.headers());
    if (received == null && (record.key() != null || record.value() != null)) {
      throw new IllegalStateException(
          "The record has lost its header " + NAME + ". Have interceptors keep that header.");
    }
    return new ConsumerRecord<>(
        record.topic(),
        record.partition(),
        record.offset(),
        record.timestamp(),
        record.timestampType(),
        record.serializedKeySize(),
        record.serializedValueSize(),
        received == null ? null : received.keyBytes,
        received == null ? null : received.valueBytes,
        new RecordHeaders(storedHeaders(record.headers())),
        record.leaderEpoch());
  }

  @Override
  public String key() {
    return NAME;
  }

  /** Of the producers, only one that we have not wrapped gets as far as to ask. */
  @Override
  public byte[] value() {
    if (Handling.current() != null && Callers.PRODUCER_DO_SEND.isCalling()) {
      throw new IllegalStateException(
          "This dead letter would hold the decrypted value, as s4sigma has not seen its producer."
              + " Make the recoverer's KafkaTemplate from a ProducerFactory that is a bean.");
    }
    StringJoiner lines = new StringJoiner(BETWEEN_LINES).add(mayBePersonal ? PERSONAL : IMPERSONAL);
    openedHeaders.forEach(lines::add);
    return lines.toString().getBytes(UTF_8);
  }

  @Override
  public String toString() {
    return NAME;
  }
}
