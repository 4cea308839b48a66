package io.s4sigma.demo.streams;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.broker.LogFiles;
import java.io.PrintWriter;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Takes the sample orders through a broker and a Streams application, and tells what it sees. */
final class Walkthrough {
  private static final List<Order> ORDERS = Order.SAMPLES;

  private final EmbeddedKafka kafka;
  private final Clients clients;
  private final PrintWriter out;

  Walkthrough(EmbeddedKafka kafka, PrintWriter out) {
    this.kafka = kafka;
    this.clients = new Clients(kafka);
    this.out = out;
  }

  /** Returns whether the totals were right and the broker's disk held no card. */
  boolean run() throws ExecutionException, InterruptedException, TimeoutException {
    kafka.createTopic(ShopTotals.INPUT, 1);
    kafka.createTopic(ShopTotals.OUTPUT, 1);

    step("1. A producer sends Avro orders through S4Serializer.");
    clients.send(ORDERS);
    ORDERS.forEach(this::detail);

    step("2. This is what the broker holds.");
    for (ConsumerRecord<String, byte[]> stored : clients.stored(ShopTotals.INPUT, ORDERS.size())) {
      byte[] value = stored.value();
      HexFormat hex = HexFormat.of();
      detail(
          "%s  %s...%s  (%s bytes)"
              .formatted(
                  stored.key(),
                  hex.formatHex(value, 0, 5),
                  hex.formatHex(value, value.length - 20, value.length),
                  value.length));
    }

    step("3. Kafka Streams sums them by shop, with default.value.serde=io.s4sigma.kafka.S4Serde.");
    Map<String, GenericRecord> totals = new TreeMap<>();
    clients.aggregate(ORDERS.size()).forEach(total -> totals.put(total.key(), total.value()));
    detail("Schema subjects: " + String.join(", ", LocalRegistry.subjects()));

    step("4. A consumer reads the totals through S4Deserializer.");
    totals.forEach((shop, total) -> detail("%-7s  %s".formatted(shop, total)));
    boolean right = totals.equals(expectedTotals());
    detail(right ? "They match the sums of the orders." : "THEY DIFFER from the orders' sums.");

    step("5. A search of the broker's disk finds record keys, which stay readable, but no card.");
    boolean secret = true;
    for (String topic : ShopTotals.TOPICS) {
      secret &= search(topic);
    }
    return right && secret;
  }

  private static Map<String, GenericRecord> expectedTotals() {
    Map<String, GenericRecord> totals = new TreeMap<>();
    for (Order order : ORDERS) {
      GenericRecord before = totals.getOrDefault(order.shop(), ShopTotals.nothing());
      totals.put(order.shop(), ShopTotals.add(before, order.toAvro()));
    }
    return totals;
  }

  /** Finding the keys shows that the search reads the right files. */
  private boolean search(String topic) {
    List<String> keys =
        ORDERS.stream().map(topic.equals(ShopTotals.INPUT) ? Order::id : Order::shop).toList();
    long keysFound = countOnDisk(topic, keys);
    long cardsFound = countOnDisk(topic, ORDERS.stream().map(Order::card).toList());
    detail("%-23s  keys found: %s  cards found: %s".formatted(topic, keysFound, cardsFound));
    return keysFound > 0 && cardsFound == 0;
  }

  private long countOnDisk(String topic, List<String> texts) {
    return texts.stream()
        .distinct()
        .filter(text -> LogFiles.contain(kafka.logDirectories(), topic, text.getBytes(UTF_8)))
        .count();
  }

  private void step(String title) {
    out.println();
    out.println(title);
    out.flush();
  }

  private void detail(Object line) {
    out.println("   " + line);
    out.flush();
  }
}
