package io.s4sigma.it.support;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.kafka.S4ConsumerInterceptor;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4ProducerInterceptor;
import io.s4sigma.kafka.S4Serializer;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/**
 * One test's clients, with text keys and values and one keyring, and closed together. Changes to
 * their settings are names and values in turn, and a null value removes a setting.
 */
public final class Clients implements AutoCloseable {
  public final TestKeyring keyring;

  private final Map<String, Object> connection;
  private final Deque<AutoCloseable> open = new ConcurrentLinkedDeque<>();

  /** For the shared broker. */
  public Clients() {
    this(TestKafka.clientSettings());
  }

  /** For the shared broker. It closes the keyring. */
  public Clients(TestKeyring keyring) {
    this(TestKafka.clientSettings(), keyring);
  }

  public Clients(Map<String, Object> connection) {
    this(connection, new TestKeyring());
  }

  private Clients(Map<String, Object> connection, TestKeyring keyring) {
    this.keyring = keyring;
    this.connection = connection;
    open.push(keyring);
    // Keeps the metrics alive while clients come and go.
    open.push(new S4Deserializer<>(new StringDeserializer(), withKeys()));
  }

  public static Map<String, Object> with(Map<String, Object> settings, Object... changes) {
    Map<String, Object> changed = new HashMap<>(settings);
    for (int i = 0; i < changes.length; i += 2) {
      changed.put((String) changes[i], changes[i + 1]);
      changed.remove((String) changes[i], null);
    }
    return changed;
  }

  private Map<String, Object> withKeys() {
    return with(
        connection, "s4.keyring.path", keyring.path().toString(), "s4.keyring.reload.ms", 100);
  }

  public Map<String, Object> producerSettings(Object... changes) {
    Map<String, Object> settings = withKeys();
    settings.put("key.serializer", StringSerializer.class.getName());
    settings.put("value.serializer", S4Serializer.class.getName());
    settings.put("s4.serializer", StringSerializer.class.getName());
    settings.put("interceptor.classes", S4ProducerInterceptor.class.getName());
    return with(settings, changes);
  }

  public Map<String, Object> consumerSettings(Object... changes) {
    Map<String, Object> settings = withKeys();
    settings.put("key.deserializer", StringDeserializer.class.getName());
    settings.put("value.deserializer", S4Deserializer.class.getName());
    settings.put("s4.deserializer", StringDeserializer.class.getName());
    settings.put("interceptor.classes", S4ConsumerInterceptor.class.getName());
    settings.put("auto.offset.reset", "earliest");
    // A seek and a close both wait for the fetch that is under way.
    settings.put("fetch.max.wait.ms", 10);
    return with(settings, changes);
  }

  public <T extends AutoCloseable> T closeLater(T client) {
    open.push(client);
    return client;
  }

  public <K> KafkaProducer<K, String> producer(Object... changes) {
    return closeLater(new KafkaProducer<>(producerSettings(changes)));
  }

  /** A producer that knows nothing of s4sigma. */
  public <K> KafkaProducer<K, String> plainProducer(Object... changes) {
    Map<String, Object> settings = with(connection, "key.serializer", StringSerializer.class);
    settings.put("value.serializer", StringSerializer.class);
    return closeLater(new KafkaProducer<>(with(settings, changes)));
  }

  public KafkaProducer<byte[], byte[]> rawProducer() {
    return closeLater(
        new KafkaProducer<>(connection, new ByteArraySerializer(), new ByteArraySerializer()));
  }

  /** A consumer that is assigned all of a topic. */
  public KafkaConsumer<String, String> consumer(String topic, Object... changes) {
    return Reading.assign(closeLater(new KafkaConsumer<>(consumerSettings(changes))), topic);
  }

  /** All of a topic, decrypted. */
  public List<String> values(String topic, Object... changes) {
    return Reading.toEnd(consumer(topic, changes)).values();
  }

  /** All of a topic, as the broker has it. */
  public List<ConsumerRecord<byte[], byte[]>> stored(String topic) {
    var bytes = new ByteArrayDeserializer();
    try (var raw =
        new KafkaConsumer<>(consumerSettings("interceptor.classes", null), bytes, bytes)) {
      return Reading.toEnd(Reading.assign(raw, topic)).records();
    }
  }

  /** What each stored record says of itself. */
  public List<Header> headers(String topic) {
    return stored(topic).stream().map(record -> Header.parse(record.value())).toList();
  }

  @Override
  public void close() throws Exception {
    while (!open.isEmpty()) {
      open.pop().close();
    }
  }
}
