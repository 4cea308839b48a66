package io.s4sigma.demo.erase;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4ConsumerInterceptor;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4ProducerInterceptor;
import io.s4sigma.kafka.S4Serializer;
import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.keys.ThrowawayKeyring;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Ordinary Kafka clients for the demo's topic and its copy. All share one keyring. */
final class Clients {
  static final String TOPIC = "orders";
  static final String COPY = "orders-copy";

  private final EmbeddedKafka kafka;
  private final String keyring = ThrowawayKeyring.of(Secret.random(Format.NEWEST));

  Clients(EmbeddedKafka kafka) {
    this.kafka = kafka;
    kafka.createTopic(TOPIC, 1);
    kafka.createTopic(COPY, 1);
  }

  KafkaProducer<String, String> writer(String store) {
    Map<String, Object> settings = withKeys(kafka.clientSettings(), store);
    settings.put("key.serializer", S4KeySerializer.class.getName());
    settings.put("value.serializer", S4Serializer.class.getName());
    settings.put("interceptor.classes", S4ProducerInterceptor.class.getName());
    settings.put("s4.record.key.serializer", StringSerializer.class.getName());
    settings.put("s4.serializer", StringSerializer.class.getName());
    settings.put("s4.person", "key");
    return new KafkaProducer<>(settings);
  }

  OrderReader reader(String topic, String store) {
    return new OrderReader(readerSettings(store), topic);
  }

  /** All that a new reader gets, which has cached no key. */
  List<Order> readAfresh(String topic, String store) {
    Map<String, Object> settings = readerSettings(store);
    // With the same settings it would share the cache of the running clients.
    settings.put("s4.person.recheck.ms", DemoStore.RECHECK_MS);
    try (OrderReader reader = new OrderReader(settings, topic)) {
      return reader.readAll();
    }
  }

  /** Copies the topic byte for byte and without a key, as a mirror or a backup does. */
  void copy() {
    ByteArraySerializer bytes = new ByteArraySerializer();
    try (OrderReader from = new OrderReader(consumerSettings(), TOPIC);
        var to = new KafkaProducer<>(kafka.clientSettings(), bytes, bytes)) {
      for (ConsumerRecord<byte[], byte[]> record : from.records()) {
        send(to, new ProducerRecord<>(COPY, record.key(), record.value()));
      }
    }
  }

  static <T> void send(KafkaProducer<T, T> producer, ProducerRecord<T, T> record) {
    try {
      producer.send(record).get();
    } catch (ExecutionException e) {
      throw new KafkaException("a send failed", e.getCause());
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  private Map<String, Object> readerSettings(String store) {
    Map<String, Object> settings = withKeys(consumerSettings(), store);
    settings.put("value.deserializer", S4Deserializer.class.getName());
    settings.put("interceptor.classes", S4ConsumerInterceptor.class.getName());
    settings.put("s4.topic.aliases", COPY + "=" + TOPIC);
    return settings;
  }

  private Map<String, Object> consumerSettings() {
    Map<String, Object> settings = kafka.clientSettings();
    settings.put("key.deserializer", ByteArrayDeserializer.class.getName());
    settings.put("value.deserializer", ByteArrayDeserializer.class.getName());
    settings.put("fetch.max.wait.ms", 100);
    settings.put("auto.offset.reset", "none");
    return settings;
  }

  private Map<String, Object> withKeys(Map<String, Object> settings, String store) {
    settings.put("s4.keyring", keyring);
    settings.put("s4.person.store", store);
    return settings;
  }
}
