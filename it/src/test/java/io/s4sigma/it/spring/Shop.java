package io.s4sigma.it.spring;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.s4sigma.demo.broker.Topics;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.internal.keys.Secret;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.slf4j.LoggerFactory;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.kafka.autoconfigure.KafkaAutoConfiguration;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.support.LoggingProducerListener;

/** A Spring Boot application with the properties of docs/spring.md, on topics of its own. */
final class Shop implements AutoCloseable {
  static final DocPage PAGE = new DocPage("spring.md");

  static {
    // Spring Boot would otherwise replace the logging setup of every test in this JVM.
    System.setProperty(LoggingSystem.SYSTEM_PROPERTY, LoggingSystem.NONE);
  }

  @ImportAutoConfiguration(KafkaAutoConfiguration.class)
  static final class Application {}

  final String topic = TestKafka.newTopic("spring", 2);
  final String deadLetters = topic + "-dlt";
  final String keyring;
  private final ConfigurableApplicationContext context;

  Shop(Path folder, Consumer<Map<String, Object>> change, Class<?>... beans) throws IOException {
    Topics.create(TestKafka.admin(), deadLetters, 2, Map.of());
    keyring = newKeyring(folder).toString();
    Map<String, Object> properties = PAGE.properties("application.properties");
    properties.replaceAll(
        (name, value) ->
            value
                .toString()
                .replace("/etc/kafka/s4.keyring", keyring)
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

  private Path newKeyring(Path folder) throws IOException {
    Secret key = Secret.random();
    return Files.write(
        folder.resolve(topic + ".keyring"),
        List.of(
            "s4-keyring 1",
            "join " + Secret.random().reveal(),
            "key " + HexFormat.of().toHexDigits(key.toKey().id()) + " write " + key.reveal(),
            "end"));
  }

  @SuppressWarnings("unchecked")
  KafkaTemplate<String, Object> template() {
    return context.getBean(KafkaTemplate.class);
  }

  void send(String key, Order order) throws Exception {
    template().send(topic, key, order).get();
  }

  /** Sends an order that is too large, and returns what Spring's producer listener logs. */
  String logOfAFailedSend(String card) {
    Logger logger = (Logger) LoggerFactory.getLogger(LoggingProducerListener.class);
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    log.start();
    logger.addAppender(log);
    try {
      assertThatThrownBy(() -> send("a", new Order(card.repeat(100_000), 1)))
          .hasRootCauseInstanceOf(RecordTooLargeException.class);
    } finally {
      logger.detachAppender(log);
    }
    return log.list.toString();
  }

  List<Order> awaitOrders(int count) {
    List<Order> received = context.getBean(Orders.class).received;
    await().atMost(Duration.ofMinutes(2)).until(() -> received.size() >= count);
    return received;
  }

  @Override
  public void close() {
    context.close();
  }
}
