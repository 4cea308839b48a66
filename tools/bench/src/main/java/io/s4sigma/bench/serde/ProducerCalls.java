package io.s4sigma.bench.serde;

import java.util.Map;
import java.util.Optional;
import java.util.stream.StreamSupport;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** The calls that a producer makes to a contender for each record, without the producer. */
final class ProducerCalls implements AutoCloseable {
  private final Serializer<byte[]> serializer;
  private final @Nullable Serializer<byte[]> keySerializer;
  private final @Nullable ProducerInterceptor<byte[], byte[]> interceptor;

  ProducerCalls(Map<String, ?> settings) {
    keySerializer = Plugins.ifOurs(settings, "key.serializer");
    if (keySerializer != null) {
      keySerializer.configure(settings, true);
    }
    serializer = Plugins.make(settings, "value.serializer");
    serializer.configure(settings, false);
    interceptor = Plugins.interceptor(settings);
  }

  /** Returns the value to store. */
  byte[] write(ProducerRecord<byte[], byte[]> record) {
    ProducerRecord<byte[], byte[]> sent = intercepted(record);
    key(sent);
    return value(sent);
  }

  /** The same calls, and the whole record as a consumer would find it. */
  ConsumerRecord<byte[], byte[]> store(ProducerRecord<byte[], byte[]> record, long offset) {
    ProducerRecord<byte[], byte[]> sent = intercepted(record);
    byte[] key = key(sent);
    byte[] value = value(sent);
    return new ConsumerRecord<>(
        sent.topic(),
        sent.partition(),
        offset,
        ConsumerRecord.NO_TIMESTAMP,
        TimestampType.NO_TIMESTAMP_TYPE,
        key == null ? ConsumerRecord.NULL_SIZE : key.length,
        value.length,
        key,
        value,
        new RecordHeaders(
            StreamSupport.stream(sent.headers().spliterator(), false)
                .map(ProducerCalls::asFetched)
                .toList()),
        Optional.empty());
  }

  private static Header asFetched(Header header) {
    return new RecordHeader(header.key(), header.value().clone());
  }

  private ProducerRecord<byte[], byte[]> intercepted(ProducerRecord<byte[], byte[]> record) {
    return interceptor == null ? record : interceptor.onSend(record);
  }

  private byte @Nullable [] key(ProducerRecord<byte[], byte[]> sent) {
    return keySerializer == null
        ? sent.key()
        : keySerializer.serialize(sent.topic(), sent.headers(), sent.key());
  }

  private byte[] value(ProducerRecord<byte[], byte[]> sent) {
    return serializer.serialize(sent.topic(), sent.headers(), sent.value());
  }

  @Override
  public void close() {
    if (interceptor != null) {
      interceptor.close();
    }
    if (keySerializer != null) {
      keySerializer.close();
    }
    serializer.close();
  }
}
