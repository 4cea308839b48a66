package io.s4sigma.bench.serde;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * The calls that a consumer makes to a contender, without the consumer. It reads the same records
 * round and round, so that Kafka's own work is done beforehand and not timed.
 */
final class ConsumerCalls implements AutoCloseable {
  static final int POLL_RECORDS = 500;

  private final Deserializer<byte[]> deserializer;
  private final @Nullable Deserializer<byte[]> keyDeserializer;
  private final @Nullable ConsumerInterceptor<byte[], byte[]> interceptor;
  private final String topic;
  private final ByteBuffer[] keys;
  private final ByteBuffer[] values;
  private final Headers[] headers;
  private final List<ConsumerRecords<byte[], byte[]>> polls = new ArrayList<>();
  private int next;
  private byte @Nullable [] lastKey;

  /** Takes records whose values are as they were stored. */
  ConsumerCalls(Map<String, ?> settings, List<ConsumerRecord<byte[], byte[]>> stored) {
    keyDeserializer = Plugins.ifOurs(settings, "key.deserializer");
    if (keyDeserializer != null) {
      keyDeserializer.configure(settings, true);
    }
    deserializer = Plugins.make(settings, "value.deserializer");
    deserializer.configure(settings, false);
    interceptor = Plugins.interceptor(settings);
    topic = stored.get(0).topic();
    keys =
        keyDeserializer == null
            ? new ByteBuffer[0]
            : stored.stream().map(record -> slice(record.key())).toArray(ByteBuffer[]::new);
    values = stored.stream().map(record -> slice(record.value())).toArray(ByteBuffer[]::new);
    headers = stored.stream().map(ConsumerRecord::headers).toArray(Headers[]::new);
    for (int from = 0; from < stored.size(); from += POLL_RECORDS) {
      polls.add(poll(stored.subList(from, Math.min(stored.size(), from + POLL_RECORDS))));
    }
  }

  /** A consumer passes a slice from the middle of a larger array. */
  private static ByteBuffer slice(byte[] value) {
    return ByteBuffer.allocate(value.length + 16).put(7, value).slice(7, value.length);
  }

  private ConsumerRecords<byte[], byte[]> poll(List<ConsumerRecord<byte[], byte[]>> records) {
    Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> runs = new LinkedHashMap<>();
    for (ConsumerRecord<byte[], byte[]> record : records) {
      TopicPartition partition = new TopicPartition(topic, record.partition());
      runs.computeIfAbsent(partition, unused -> new ArrayList<>()).add(record);
    }
    return new ConsumerRecords<>(runs, Map.of());
  }

  /** Reads the next record, and at the end of a poll runs the interceptor. */
  byte[] read() {
    int at = next++;
    if (keyDeserializer != null) {
      lastKey = keyDeserializer.deserialize(topic, headers[at], keys[at]);
    }
    byte[] value = deserializer.deserialize(topic, headers[at], values[at]);
    if (next == values.length) {
      next = 0;
    }
    if (interceptor != null && next % POLL_RECORDS == 0) {
      interceptor.onConsume(polls.get(at / POLL_RECORDS));
    }
    return value;
  }

  /** The record key that the last read gave, if the key deserializer is ours. */
  byte @Nullable [] lastKey() {
    return lastKey;
  }

  @Override
  public void close() {
    if (interceptor != null) {
      interceptor.close();
    }
    if (keyDeserializer != null) {
      keyDeserializer.close();
    }
    deserializer.close();
  }
}
