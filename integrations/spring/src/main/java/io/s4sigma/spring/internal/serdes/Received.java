package io.s4sigma.spring.internal.serdes;

import io.s4sigma.core.support.Callers;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * A record as the broker sent it. It travels as an empty header of the consumed record, since a
 * recoverer copies those into its dead letter. Our serializer takes it out again.
 */
public final class Received implements Header {
  static final String NAME = "s4.received";

  private static final byte[] EMPTY = {};

  private final Headers live;
  private final Header[] stored;

  byte @Nullable [] keyBytes;
  byte @Nullable [] valueBytes;
  @Nullable Object openedKey;
  @Nullable Object openedValue;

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

  /** Those that a deserializer has taken out, as Spring's for JSON does with the type. */
  List<Header> removedHeaders() {
    return Arrays.stream(stored).filter(header -> live.lastHeader(header.key()) == null).toList();
  }

  @Override
  public String key() {
    return NAME;
  }

  /** Only a producer that we have not wrapped gets as far as to ask. */
  @Override
  public byte[] value() {
    if (Handling.current() != null && Callers.PRODUCER_DO_SEND.isCalling()) {
      throw new IllegalStateException(
          "This dead letter would hold the decrypted value, as s4sigma has not seen its producer."
              + " Make the recoverer's KafkaTemplate from a ProducerFactory that is a bean.");
    }
    return EMPTY;
  }

  @Override
  public String toString() {
    return NAME;
  }
}
