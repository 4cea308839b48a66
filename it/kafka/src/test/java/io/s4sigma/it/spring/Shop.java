package io.s4sigma.it.spring;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import io.s4sigma.it.support.LogCapture;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TestKeyring;
import io.s4sigma.local.broker.Topics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.kafka.autoconfigure.KafkaAutoConfiguration;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.support.PropertiesLoaderUtils;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.support.LoggingProducerListener;

/**
 * A Spring Boot application that names our serdes by hand and has no starter, on topics of its own.
 */
final class Shop implements AutoCloseable {
  static {
    // Spring Boot would otherwise replace the logging setup of every test in this JVM.
    System.setProperty(LoggingSystem.SYSTEM_PROPERTY, LoggingSystem.NONE);
  }

  @ImportAutoConfiguration(KafkaAutoConfiguration.class)
  static final class Application {}

  final String topic = TestKafka.newTopic("spring", 2);
  final String deadLetters = topic + "-dlt";
  final TestKeyring keyring = new TestKeyring();
  private final ConfigurableApplicationContext context;

  Shop(Consumer<Map<String, Object>> change, Class<?>... beans) {
    Topics.create(TestKafka.admin(), deadLetters, 2, Map.of());
    Map<String, Object> properties = byHand();
    properties.replaceAll(
        (name, value) ->
            value
                .toString()
                .replace("/etc/kafka/s4.keyring", keyring.path().toString())
                .replace("com.example.Order", Order.class.getName()));
    properties.put("spring.kafka.bootstrap-servers", TestKafka.bootstrapServers());
    properties.put("spring.kafka.consumer.auto-offset-reset", "earliest");
    properties.put("spring.kafka.consumer.fetch-max-wait", "20ms");
    properties.put("spring.kafka.listener.poll-timeout", "100ms");
    properties.put("orders.topic", topic);
    change.accept(properties);
    context =
        new SpringApplicationBuilder(Application.class, Orders.class)
            .sources(beans)
            .web(WebApplicationType.NONE)
            .bannerMode(Banner.Mode.OFF)
            .properties(properties)
            .run();
  }

  private static Map<String, Object> byHand() {
    Map<String, Object> properties = new HashMap<>();
    try {
      PropertiesLoaderUtils.loadAllProperties("spring/by-hand.properties")
          .forEach((name, value) -> properties.put((String) name, value));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return properties;
  }

  @SuppressWarnings("unchecked")
  KafkaTemplate<String, Object> template() {
    return context.getBean(KafkaTemplate.class);
  }

  <T> T bean(Class<T> type) {
    return context.getBean(type);
  }

  void send(String key, Order order) throws Exception {
    template().send(topic, key, order).get();
  }

  /** Writes bytes as they are, as anyone with access to the broker can. */
  void store(byte[] value) throws Exception {
    try (var producer =
        new KafkaProducer<>(
            TestKafka.clientSettings(), new StringSerializer(), new ByteArraySerializer())) {
      producer.send(new ProducerRecord<>(topic, "a", value)).get();
    }
  }

  long deadLetterCount() {
    var bytes = new ByteArrayDeserializer();
    try (var consumer = new KafkaConsumer<>(TestKafka.clientSettings(), bytes, bytes)) {
      Reading.assign(consumer, deadLetters);
      return consumer.endOffsets(consumer.assignment()).values().stream().mapToLong(n -> n).sum();
    }
  }

  /** Sends an order that is too large, and returns what Spring's producer listener logs. */
  String logOfAFailedSend(String card) {
    try (var log = new LogCapture(Level.ERROR, LoggingProducerListener.class.getName())) {
      assertThatThrownBy(() -> send("a", new Order(card.repeat(100_000), 1)))
          .hasRootCauseInstanceOf(RecordTooLargeException.class);
      return log.lines().toString();
    }
  }

  List<Order> awaitOrders(int count) {
    List<Order> received = context.getBean(Orders.class).received;
    Reading.patiently().until(() -> received.size() >= count);
    return received;
  }

  @Override
  public void close() throws IOException {
    context.close();
    keyring.close();
  }
}
