package io.s4sigma.it.avro;

import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TopicReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Utils;

/**
 * A new topic, whose clients have the settings of docs/guides/avro.md with the chosen vendor's
 * serde.
 */
final class AvroTopic {
  private static final Vendor VENDOR = Vendor.CHOSEN;

  final String name = TestKafka.newTopic("avro", 1);
  private final Secret key = Secret.random();

  private final DocPage page;
  private final String titles;

  AvroTopic() {
    this("guides/avro.md", "");
  }

  /** For another page, where the titles of the blocks end so. */
  AvroTopic(String page, String titles) {
    this.page = new DocPage(page);
    this.titles = titles;
  }

  Map<String, Object> settings(String block) {
    Map<String, Object> settings = page.properties(block + titles);
    settings.replace("s4.serializer", Vendor.CONFLUENT.serializer, VENDOR.serializer);
    settings.replace("s4.deserializer", Vendor.CONFLUENT.deserializer, VENDOR.deserializer);
    settings.remove("schema.registry.url");
    settings.putAll(VENDOR.registry());
    settings.remove("s4.keyring.path");
    settings.put("s4.key", key.reveal());
    settings.putAll(TestKafka.clientSettings());
    return settings;
  }

  Map<String, Object> keySettings() {
    Map<String, Object> settings = page.properties("Avro keys");
    settings.replace("s4.record.key.serializer", Vendor.CONFLUENT.serializer, VENDOR.serializer);
    return settings;
  }

  void send(Map<String, ?> more, Object... values) throws Exception {
    Map<String, Object> settings = settings("Producer");
    settings.putAll(more);
    produce(settings, values);
  }

  /** Writes bytes as they are, as anyone with access to the broker can. */
  void store(byte[] value) throws Exception {
    Map<String, Object> settings = TestKafka.clientSettings();
    settings.put("value.serializer", ByteArraySerializer.class);
    produce(settings, (Object) value);
  }

  private void produce(Map<String, Object> settings, Object... values) throws Exception {
    settings.put("key.serializer", StringSerializer.class);
    try (var producer = new KafkaProducer<String, Object>(settings)) {
      for (Object value : values) {
        producer.send(new ProducerRecord<>(name, "key", value)).get();
      }
    }
  }

  List<Object> read(int count, Map<String, ?> more) {
    Map<String, Object> settings = settings("Consumer");
    settings.putAll(more);
    return TopicReader.read(name, count, settings).stream().map(ConsumerRecord::value).toList();
  }

  byte[] firstStored() {
    return TopicReader.stored(name, 1).get(0).value();
  }

  /** What the vendor's serializer writes for this topic by itself. */
  @SuppressWarnings("unchecked")
  byte[] unwrapped(Object value) throws ClassNotFoundException {
    try (Serializer<Object> alone = Utils.newInstance(VENDOR.serializer, Serializer.class)) {
      alone.configure(new HashMap<>(VENDOR.registry()), false);
      return alone.serialize(name, value);
    }
  }
}
