package io.s4sigma.it.support;

import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/** Sends records from this thread, and waits until they are stored. */
public final class Sending {
  private Sending() {}

  /** The values {@code PREFIX0}, {@code PREFIX1} and so on. */
  public static List<String> numbered(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(n -> prefix + n).toList();
  }

  public static <K, V> List<RecordMetadata> all(
      Producer<K, V> producer, List<ProducerRecord<K, V>> records) {
    List<Future<RecordMetadata>> sends = records.stream().map(producer::send).toList();
    producer.flush();
    return sends.stream().map(Sending::result).toList();
  }

  /** Sends to partition 0, without keys. */
  public static <K, V> void values(Producer<K, V> producer, String topic, List<V> values) {
    all(producer, values.stream().map(v -> new ProducerRecord<K, V>(topic, 0, null, v)).toList());
  }

  /** Sends each value under itself as the key, and names no partition. */
  public static List<RecordMetadata> keyed(
      Producer<String, String> producer, String topic, List<String> values) {
    return all(producer, values.stream().map(v -> new ProducerRecord<>(topic, v, v)).toList());
  }

  /** Stores records again in partition 0 of a topic, byte for byte. */
  public static void copies(
      Producer<byte[], byte[]> raw, String topic, List<ConsumerRecord<byte[], byte[]>> records) {
    all(
        raw,
        records.stream().map(r -> new ProducerRecord<>(topic, 0, r.key(), r.value())).toList());
  }

  /** One of Kafka's own metrics of a producer. */
  public static double metric(Producer<?, ?> producer, String name) {
    return producer.metrics().entrySet().stream()
        .filter(
            e -> e.getKey().name().equals(name) && e.getKey().group().equals("producer-metrics"))
        .mapToDouble(e -> (Double) e.getValue().metricValue())
        .findAny()
        .orElseThrow();
  }

  /** The result of a future, with its failure unchecked. */
  public static <T> T result(Future<T> future) {
    try {
      return future.get();
    } catch (ExecutionException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
