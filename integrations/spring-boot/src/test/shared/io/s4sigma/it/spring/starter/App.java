package io.s4sigma.it.spring.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.LogCapture;
import io.s4sigma.kafka.S4Serializer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.awaitility.Awaitility;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.core.KafkaTemplate;

/**
 * A Spring Boot application with the starter and Boot's usual JSON settings. It has a topic of its
 * own with two partitions, and a keyring whose only key is for that topic alone.
 */
final class App implements AutoCloseable {
  private static final AtomicInteger NAMES = new AtomicInteger();

  static {
    // Spring Boot would otherwise replace the logging setup of every test in this JVM.
    System.setProperty(LoggingSystem.SYSTEM_PROPERTY, LoggingSystem.NONE);
  }

  /** What the listeners have accepted. */
  static final class Inbox {
    final List<Object> values = new CopyOnWriteArrayList<>();
  }

  @EnableAutoConfiguration
  @Import(Inbox.class)
  static final class Base {}

  static final class Orders {
    @Autowired Inbox inbox;

    @KafkaListener(id = "orders", topics = "${orders}", groupId = "${orders}")
    void receive(Order order) {
      inbox.values.add(order.charged());
    }
  }

  final String topic = "starter" + NAMES.incrementAndGet();
  final String deadLetters = topic + "-dlt";
  final Secret key = Secret.random(Format.NEWEST);
  final Path keyring = Files.createTempFile("s4-starter-", ".keyring");
  final Map<String, Object> properties = new HashMap<>();
  final Admin admin = Admin.create(client());
  ConfigurableApplicationContext context;

  private final LogCapture log =
      new LogCapture(Level.DEBUG, "org.springframework.kafka", "io.s4sigma");

  App() throws Exception {
    create(topic, deadLetters);
    save(new KeyEntry(key, true, List.of(topic)));
    set("orders", topic);
    set("s4.keyring.path", keyring.toString());
    set("spring.kafka.bootstrap-servers", Boot.bootstrapServers());
    set("spring.kafka.producer.value-serializer", Boot.JSON + "Serializer");
    set("spring.kafka.producer.compression-type", "none");
    set("spring.kafka.consumer.value-deserializer", Boot.JSON + "Deserializer");
    set(
        "spring.kafka.consumer.properties[spring.json.trusted.packages]",
        Order.class.getPackageName());
    set("spring.kafka.consumer.auto-offset-reset", "earliest");
    set("spring.kafka.consumer.fetch-max-wait", "20ms");
    set("spring.kafka.listener.poll-timeout", "100ms");
  }

  static Map<String, Object> client() {
    return new HashMap<>(Map.of("bootstrap.servers", Boot.bootstrapServers()));
  }

  static void await(Callable<Boolean> condition) {
    Awaitility.await()
        .atMost(Duration.ofSeconds(60))
        .pollInterval(Duration.ofMillis(20))
        .until(condition);
  }

  void create(String... topics) throws Exception {
    admin
        .createTopics(Stream.of(topics).map(name -> new NewTopic(name, 2, (short) 1)).toList())
        .all()
        .get();
  }

  void save(KeyEntry... keys) throws IOException {
    write(KeyringWriter.reveal(new Keyring(List.of(keys), null)));
  }

  void write(String text) throws IOException {
    Path next = Files.writeString(Files.createTempFile("s4-starter-", ".next"), text);
    Files.move(next, keyring, StandardCopyOption.ATOMIC_MOVE);
  }

  App set(String name, Object value) {
    properties.put(name, value);
    return this;
  }

  App start(Class<?>... beans) {
    context =
        new SpringApplicationBuilder(Base.class)
            .sources(beans)
            .web(WebApplicationType.NONE)
            .bannerMode(Banner.Mode.OFF)
            .properties(properties)
            .run();
    return this;
  }

  @SuppressWarnings("unchecked")
  KafkaTemplate<String, Object> template() {
    return context.getBean(KafkaTemplate.class);
  }

  /** Sends through the application's template, to the first partition. */
  void send(Order... orders) throws Exception {
    for (Order order : orders) {
      template().send(topic, 0, "a", order).get();
    }
  }

  byte[] sealed(Secret under, String text) {
    try (var ours = new S4Serializer<>(new StringSerializer(), Map.of("s4.key", under.reveal()))) {
      return ours.serialize(topic, text);
    }
  }

  byte[] sealed(Order order) {
    return sealed(key, order.json());
  }

  /** Writes bytes as they are, as anyone with access to the broker can, with an order's type. */
  void store(String to, int partition, byte[]... values) {
    try (var producer =
        new KafkaProducer<>(client(), new StringSerializer(), new ByteArraySerializer())) {
      for (byte[] value : values) {
        var record = new ProducerRecord<>(to, partition, "a", value);
        record.headers().add("__TypeId__", Order.class.getName().getBytes(UTF_8));
        var unused = producer.send(record);
      }
    }
  }

  void store(byte[]... values) {
    store(topic, 0, values);
  }

  /** Waits for this many committed records, and returns all that there are by then. */
  List<ConsumerRecord<byte[], byte[]>> stored(String in, int count) {
    Map<String, Object> settings = client();
    settings.putAll(Map.of("isolation.level", "read_committed", "fetch.max.wait.ms", 20));
    List<ConsumerRecord<byte[], byte[]>> found = new CopyOnWriteArrayList<>();
    var bytes = new ByteArrayDeserializer();
    try (var consumer = new KafkaConsumer<>(settings, bytes, bytes)) {
      List<TopicPartition> all =
          consumer.partitionsFor(in).stream()
              .map(partition -> new TopicPartition(in, partition.partition()))
              .toList();
      consumer.assign(all);
      consumer.seekToBeginning(all);
      await(
          () -> {
            consumer.poll(Duration.ofMillis(20)).forEach(found::add);
            return found.size() >= count
                && consumer.endOffsets(all).entrySet().stream()
                    .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
          });
    }
    return found;
  }

  List<byte[]> values(String in, int count) {
    return stored(in, count).stream().map(ConsumerRecord::value).toList();
  }

  List<Object> received(int count) {
    List<Object> values = context.getBean(Inbox.class).values;
    await(() -> values.size() >= count);
    return values;
  }

  /** The first partition's committed offset, or 0. */
  long committed() throws Exception {
    return committed(topic);
  }

  /** The same in another topic, for the group of that name. */
  long committed(String name) throws Exception {
    OffsetAndMetadata offset =
        admin
            .listConsumerGroupOffsets(name)
            .partitionsToOffsetAndMetadata()
            .get()
            .get(new TopicPartition(name, 0));
    return offset == null ? 0 : offset.offset();
  }

  String log() {
    return String.join("\n", log.lines());
  }

  void awaitLog(String text) {
    await(() -> log().contains(text));
  }

  /** Searches the log, at its debug level, and the broker's disk. */
  void assertNoPlaintext(String... furtherTopics) throws IOException {
    assertThat(log.lines()).noneMatch(line -> line.contains(Order.CARD));
    for (String name :
        Stream.concat(Stream.of(topic, deadLetters), Stream.of(furtherTopics)).toList()) {
      assertThat(Boot.diskContains(name, Order.CARD)).as(name).isFalse();
    }
  }

  @Override
  public void close() throws IOException {
    if (context != null) {
      context.close();
    }
    log.close();
    admin.close();
    Files.delete(keyring);
  }
}
