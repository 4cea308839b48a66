package io.s4sigma.demo.streams;

import io.apicurio.registry.serde.avro.AvroKafkaDeserializer;
import io.apicurio.registry.serde.avro.AvroKafkaSerializer;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4Serde;
import io.s4sigma.kafka.S4Serializer;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;

/** The demo's producer, Streams application and consumers, set up by settings alone. */
final class Clients {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final EmbeddedKafka kafka;
  private final Secret key = Secret.random(Format.NEWEST);
  private final CompletableFuture<Void> streamsFailure = new CompletableFuture<>();

  Clients(EmbeddedKafka kafka) {
    this.kafka = kafka;
  }

  private Map<String, Object> settings() {
    Map<String, Object> settings = kafka.clientSettings();
    settings.putAll(LocalRegistry.SETTINGS);
    settings.put("s4.key", key.reveal());
    settings.put("s4.serializer", AvroKafkaSerializer.class);
    settings.put("s4.deserializer", AvroKafkaDeserializer.class);
    return settings;
  }

  void send(List<Order> orders) throws ExecutionException, InterruptedException {
    Map<String, Object> settings = settings();
    settings.put("key.serializer", StringSerializer.class);
    settings.put("value.serializer", S4Serializer.class);
    try (KafkaProducer<String, GenericRecord> producer = new KafkaProducer<>(settings)) {
      for (Order order : orders) {
        producer.send(new ProducerRecord<>(ShopTotals.INPUT, order.id(), order.toAvro())).get();
      }
    }
  }

  /** Runs the application until it has written so many totals, and returns them decrypted. */
  List<ConsumerRecord<String, GenericRecord>> aggregate(int count)
      throws ExecutionException, InterruptedException, TimeoutException {
    // Beside the broker's logs, so that it is deleted with them.
    Path state = kafka.logDirectories().get(0).resolveSibling("streams");
    Map<String, Object> settings = settings();
    settings.put("application.id", ShopTotals.APPLICATION);
    settings.put("default.key.serde", Serdes.StringSerde.class);
    settings.put("default.value.serde", S4Serde.class);
    settings.put("state.dir", state.toString());
    // One total for each order, at once.
    settings.put("statestore.cache.max.bytes", 0);
    // Streams would otherwise delete what it has read, and leave nothing to search.
    settings.put("repartition.purge.interval.ms", Duration.ofDays(1).toMillis());
    try (KafkaStreams streams =
        new KafkaStreams(ShopTotals.topology(), new StreamsConfig(settings))) {
      streams.setUncaughtExceptionHandler(
          failure -> {
            streamsFailure.completeExceptionally(failure);
            return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
          });
      streams.start();
      return read(ShopTotals.OUTPUT, S4Deserializer.class, count);
    }
  }

  /** The first values of a topic, as the broker holds them. */
  List<ConsumerRecord<String, byte[]>> stored(String topic, int count)
      throws ExecutionException, InterruptedException, TimeoutException {
    return read(topic, ByteArrayDeserializer.class, count);
  }

  private <V> List<ConsumerRecord<String, V>> read(String topic, Class<?> deserializer, int count)
      throws ExecutionException, InterruptedException, TimeoutException {
    Map<String, Object> settings = settings();
    settings.put("key.deserializer", StringDeserializer.class);
    settings.put("value.deserializer", deserializer);
    settings.put("auto.offset.reset", "earliest");
    List<ConsumerRecord<String, V>> records = new ArrayList<>();
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    try (KafkaConsumer<String, V> consumer = new KafkaConsumer<>(settings)) {
      consumer.assign(List.of(new TopicPartition(topic, 0)));
      while (records.size() < count) {
        if (streamsFailure.isDone()) {
          streamsFailure.get();
        }
        if (System.nanoTime() - deadline > 0) {
          throw new TimeoutException(
              "topic " + topic + " got " + records.size() + " of " + count + " records in time");
        }
        consumer.poll(Duration.ofMillis(100)).forEach(records::add);
      }
    }
    return records;
  }
}
