package io.s4sigma.demo.erase;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cli.client.ClientFactory;
import io.s4sigma.core.log.LogScan;
import io.s4sigma.core.log.Stretch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** A consumer of a topic with one partition. Each call reads to the end that the broker gives. */
final class OrderReader implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final TopicPartition partition;
  private long next;

  OrderReader(Map<String, Object> settings, String topic) {
    consumer = new KafkaConsumer<>(settings);
    partition = new TopicPartition(topic, 0);
    consumer.assign(List.of(partition));
  }

  /** The orders since the last call. */
  List<Order> readNew() {
    return records().stream()
        .map(record -> new Order(text(record.key()), text(record.value())))
        .toList();
  }

  List<Order> readAll() {
    next = 0;
    return readNew();
  }

  /** The records since the last call. */
  List<ConsumerRecord<byte[], byte[]>> records() {
    long end = consumer.endOffsets(List.of(partition)).values().iterator().next();
    Map<TopicPartition, Stretch> stretch = Map.of(partition, new Stretch(next, end));
    LogScan scan = new LogScan(consumer, stretch, PATIENCE, ClientFactory::failAtCut);
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    while (scan.hasMore()) {
      records.addAll(scan.poll());
    }
    next = end;
    return records;
  }

  @Override
  public void close() {
    consumer.close();
  }

  private static String text(byte[] bytes) {
    return new String(bytes, UTF_8);
  }
}
