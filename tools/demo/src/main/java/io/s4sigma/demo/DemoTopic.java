package io.s4sigma.demo;

import io.s4sigma.cli.client.ClientFactory;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.log.LogScan;
import io.s4sigma.core.log.Stretch;
import io.s4sigma.kafka.S4ConsumerInterceptor;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4ProducerInterceptor;
import io.s4sigma.kafka.S4Serializer;
import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.broker.LogFiles;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** A topic of the demo, and ordinary Kafka clients for it: with the key, or without. */
final class DemoTopic {
  static final int PARTITIONS = 3;

  private static final int MAX_RECORD_BYTES = Input.MAX_LINE_BYTES + (1 << 20);
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final EmbeddedKafka kafka;
  private final String name;
  private final String keyring;

  DemoTopic(EmbeddedKafka kafka, String name, String keyring) {
    this.kafka = kafka;
    this.name = name;
    this.keyring = keyring;
    kafka.createTopic(name, PARTITIONS, Map.of("max.message.bytes", "" + MAX_RECORD_BYTES));
  }

  /** Deals the lines out to the partitions in turn. */
  void encrypt(List<byte[]> lines, int syncInterval, String compression) {
    send(
        lines,
        Map.of(
            "value.serializer", S4Serializer.class.getName(),
            "interceptor.classes", S4ProducerInterceptor.class.getName(),
            "s4.keyring", keyring,
            "s4.sync.interval", syncInterval,
            "compression.type", compression));
  }

  /** The same, without encryption. */
  void sendInTheClear(List<byte[]> lines, String compression) {
    send(
        lines,
        Map.of(
            "value.serializer",
            ByteArraySerializer.class.getName(),
            "compression.type",
            compression));
  }

  /** Compares every line, and returns the first as it came back. */
  byte[] readBack(List<byte[]> sent) {
    List<byte[]> first = new ArrayList<>();
    for (int partition = 0; partition < PARTITIONS; partition++) {
      Comparison comparison = new Comparison(sent, partition, 0);
      decrypt(
          partition,
          0,
          comparison.andThen(
              record -> {
                if (first.isEmpty()) {
                  first.add(record.value());
                }
              }));
      comparison.missed(0);
    }
    return first.get(0);
  }

  /** Appends a value to partition 0 as it is, as anyone with access to the broker can. */
  void forge(byte[] value) {
    sendInTheClear(List.of(value), "none");
  }

  /** Reads from an offset to the end with a new consumer that has the key and nothing else. */
  void decrypt(int partition, long from, Consumer<ConsumerRecord<byte[], byte[]>> action) {
    read(
        partition,
        from,
        action,
        Map.of(
            "value.deserializer",
            S4Deserializer.class.getName(),
            "interceptor.classes",
            S4ConsumerInterceptor.class.getName(),
            "s4.keyring",
            keyring,
            "s4.unsynchronized",
            "skip"));
  }

  /** Reads a partition without the key. */
  void eavesdrop(int partition, Consumer<ConsumerRecord<byte[], byte[]>> action) {
    read(partition, 0, action, Map.of("value.deserializer", ByteArrayDeserializer.class.getName()));
  }

  byte[] onDisk(int partition, long offset) {
    return LogFiles.value(kafka.logDirectories(), name, partition, offset);
  }

  long bytesOnDisk() {
    return LogFiles.size(kafka.logDirectories(), name);
  }

  private void send(List<byte[]> values, Map<String, Object> more) {
    Map<String, Object> settings = kafka.clientSettings();
    settings.put("key.serializer", ByteArraySerializer.class.getName());
    settings.put("max.request.size", MAX_RECORD_BYTES);
    // Full batches, so that the sizes on disk do not depend on timing.
    settings.put("linger.ms", 1000);
    settings.putAll(more);
    AtomicReference<@Nullable Exception> failure = new AtomicReference<>();
    try (KafkaProducer<byte[], byte[]> producer = new KafkaProducer<>(settings)) {
      for (int i = 0; i < values.size(); i++) {
        var unused =
            producer.send(
                new ProducerRecord<>(name, i % PARTITIONS, null, values.get(i)),
                (stored, e) -> failure.compareAndSet(null, e));
      }
    }
    if (failure.get() != null) {
      throw new KafkaException("a send failed", failure.get());
    }
  }

  private void read(
      int number,
      long from,
      Consumer<ConsumerRecord<byte[], byte[]>> action,
      Map<String, Object> more) {
    Map<String, Object> settings = kafka.clientSettings();
    settings.put("key.deserializer", ByteArrayDeserializer.class.getName());
    settings.put("fetch.max.wait.ms", 10);
    settings.put("auto.offset.reset", "none");
    settings.putAll(more);
    TopicPartition partition = new TopicPartition(name, number);
    try (KafkaConsumer<byte[], byte[]> consumer = new KafkaConsumer<>(settings)) {
      consumer.assign(List.of(partition));
      long end = consumer.endOffsets(List.of(partition)).values().iterator().next();
      Map<TopicPartition, Stretch> stretch = Map.of(partition, new Stretch(from, end));
      LogScan scan = new LogScan(consumer, stretch, PATIENCE, ClientFactory::failAtCut);
      while (scan.hasMore()) {
        scan.poll().forEach(action);
      }
    } catch (TimeoutException e) {
      throw Failure.unable("the broker stopped answering", "check the free disk and memory");
    }
  }
}
