package io.s4sigma.demo.fields;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.fields.S4FieldDeserializer;
import io.s4sigma.fields.S4FieldSerializer;
import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.broker.LogFiles;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** One producer and two consumers of a topic of JSON orders. */
final class Walkthrough {
  private static final String TOPIC = "orders";
  private static final String FIELDS = "email,card.number";
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private record Order(String shop, String email, String card, String total) {
    String json() {
      return "{\"shop\":\"%s\",\"email\":\"%s\",\"card\":{\"number\":\"%s\"},\"total\":%s}"
          .formatted(shop, email, card, total);
    }
  }

  private static final List<Order> ORDERS =
      List.of(
          new Order("oslo", "c1@example.com", "4000-0000-0000-1111", "19.99"),
          new Order("lisbon", "c2@example.com", "4000-0000-0000-2222", "120.50"),
          new Order("turin", "c3@example.com", "4000-0000-0000-3333", "7.00"));

  private final EmbeddedKafka kafka;
  private final PrintWriter out;
  private final Map<String, String> ours =
      Map.of("s4.key", Secret.random(Format.NEWEST).reveal(), "s4.fields", FIELDS);

  Walkthrough(EmbeddedKafka kafka, PrintWriter out) {
    this.kafka = kafka;
    this.out = out;
  }

  /** Returns whether the orders came back, and the broker's disk held only their open fields. */
  boolean run() throws ExecutionException, InterruptedException {
    List<String> sent = ORDERS.stream().map(Order::json).toList();
    kafka.createTopic(TOPIC, 1);
    send(sent);
    show(
        "1. A producer sends JSON through S4FieldSerializer, with s4.fields=" + FIELDS + ".", sent);

    show(
        "2. A consumer without the key reads the rest of each order. Ciphertext is cut short here.",
        read(new StringDeserializer()).stream()
            .map(order -> order.replaceAll("(9VM0)[^\"]+([^\"]{8})", "$1...$2"))
            .toList());

    List<String> opened = read(new S4FieldDeserializer<>(new StringDeserializer(), ours));
    show("3. A consumer with the key and S4FieldDeserializer reads all of it.", opened);

    long shops = ORDERS.stream().filter(order -> isOnDisk(order.shop)).count();
    long secrets = ORDERS.stream().filter(it -> isOnDisk(it.email) || isOnDisk(it.card)).count();
    show(
        "4. A search of the broker's disk.",
        List.of("shops found: " + shops, "addresses or cards found: " + secrets));
    return opened.equals(sent) && shops == ORDERS.size() && secrets == 0;
  }

  private void send(List<String> orders) throws ExecutionException, InterruptedException {
    var values = new S4FieldSerializer<>(new StringSerializer(), ours);
    try (var producer =
        new KafkaProducer<>(kafka.clientSettings(), new StringSerializer(), values)) {
      for (String order : orders) {
        producer.send(new ProducerRecord<>(TOPIC, order)).get();
      }
    }
  }

  private List<String> read(Deserializer<String> values) {
    Map<String, Object> settings = new HashMap<>(kafka.clientSettings());
    settings.put("auto.offset.reset", "earliest");
    List<String> orders = new ArrayList<>();
    try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), values)) {
      consumer.assign(List.of(new TopicPartition(TOPIC, 0)));
      long deadline = System.nanoTime() + PATIENCE.toNanos();
      while (orders.size() < ORDERS.size()) {
        if (System.nanoTime() - deadline > 0) {
          throw Failure.unable("the demo's broker did not deliver the orders", "run it again");
        }
        consumer.poll(Duration.ofMillis(100)).forEach(record -> orders.add(record.value()));
      }
    }
    return orders;
  }

  private boolean isOnDisk(String text) {
    return LogFiles.contain(kafka.logDirectories(), TOPIC, text.getBytes(UTF_8));
  }

  private void show(String title, List<String> lines) {
    out.println(title);
    lines.forEach(line -> out.println("   " + line));
    out.println();
    out.flush();
  }
}
