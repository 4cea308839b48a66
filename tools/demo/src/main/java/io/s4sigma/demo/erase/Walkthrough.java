package io.s4sigma.demo.erase;

import static io.s4sigma.demo.erase.Clients.COPY;
import static io.s4sigma.demo.erase.Clients.TOPIC;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.broker.LogFiles;
import java.io.IOException;
import java.io.PrintWriter;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The demo's one screen. Each line is printed from what was read back, once that is checked. */
final class Walkthrough {
  private static final String ADA = "ada@example.com";
  private static final String BOB = "bob@example.com";
  private static final String CLEO = "cleo@example.com";
  private static final List<String> PEOPLE = List.of(ADA, BOB, CLEO);

  private final EmbeddedKafka kafka;
  private final DemoStore store;
  private final PrintWriter out;
  private final Clients clients;

  /** What the topic should give a reader now. */
  private final List<Order> readable = new ArrayList<>();

  private int orders;

  Walkthrough(EmbeddedKafka kafka, DemoStore store, PrintWriter out) {
    this.kafka = kafka;
    this.store = store;
    this.out = out;
    clients = new Clients(kafka);
  }

  /** Takes what erases a person, and throws a {@link Failure} at the first check that fails. */
  void run(Consumer<String> eraser) throws IOException, SQLException {
    try (KafkaProducer<String, String> writer = clients.writer(store.url());
        OrderReader reader = clients.reader(TOPIC, store.url())) {
      title("1. Three people place orders. With s4.person=key, each gets a personal key");
      for (int round = 0; round < 2; round++) {
        PEOPLE.forEach(person -> order(writer, person));
      }
      List<Order> first = List.copyOf(readable);
      show("a running reader", reader.readNew(), first);
      clients.copy();
      show("a copy of the topic", clients.readAfresh(COPY, store.url()), first);
      List<byte[]> keys = store.keys();
      showKeys(keys, PEOPLE);
      String backup = store.backUp();

      title("2. echo " + BOB + " | s4 people erase --store URL --yes -");
      eraseWhileOthersOrder(eraser, writer, reader);
      readable.removeIf(order -> order.person().equals(BOB));
      show("that reader, from the start", reader.readAll(), readable);

      title("3. New readers, each with the whole keyring, pass over Bob's orders");
      show("the topic", clients.readAfresh(TOPIC, store.url()), readable);
      List<Order> others = first.stream().filter(readable::contains).toList();
      show("the copy from before", clients.readAfresh(COPY, store.url()), others);
      showKeys(keys, List.of(ADA, CLEO));

      title("4. Bob comes back, and orders through the same writer");
      Order again = order(writer, BOB);
      show("the running reader", reader.readNew(), List.of(again));
      show("a new reader", clients.readAfresh(TOPIC, store.url()), readable);

      showLimits(backup, first);
    }
    title("OK: Bob's two erased orders are unreadable, and all others came back the same.");
  }

  private void eraseWhileOthersOrder(
      Consumer<String> eraser, KafkaProducer<String, String> writer, OrderReader reader) {
    CompletableFuture<Void> erasure = CompletableFuture.runAsync(() -> eraser.accept(BOB));
    List<Order> sent = new ArrayList<>();
    List<Order> read = new ArrayList<>();
    try {
      do {
        sent.add(order(writer, ADA));
        sent.add(order(writer, CLEO));
        read.addAll(reader.readNew());
      } while (!erasure.isDone());
      erasure.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof Failure failure ? failure : e;
    }
    show("written and read meanwhile", read, sent);
  }

  private void showLimits(String backup, List<Order> first) {
    title("5. What erasure does not reach");
    require(isOnDisk(BOB), "the search of the broker's disk missed a record key");
    require(first.stream().noneMatch(o -> isOnDisk(o.text())), "an order is on the broker's disk");
    row("record keys", BOB + " is still on the broker's disk");
    show("an old backup of the store", clients.readAfresh(COPY, backup), first);
    out.println("   Nor does it reach sinks, Streams' state, or what was sent as plaintext.");
  }

  private Order order(KafkaProducer<String, String> writer, String person) {
    Order order = new Order(person, "{\"order\":" + (1001 + orders++) + "}");
    Clients.send(writer, new ProducerRecord<>(TOPIC, person, order.text()));
    readable.add(order);
    return order;
  }

  private void show(String where, List<Order> read, List<Order> expected) {
    require(
        read.equals(expected),
        "%s: got %s, but expected %s".formatted(where, tally(read), tally(expected)));
    row(where, tally(read));
  }

  /** Searches the store's files for the bytes of each person's first key. */
  private void showKeys(List<byte[]> keys, List<String> expected) throws IOException {
    require(keys.size() == PEOPLE.size(), "the store does not have one key for each person");
    List<String> found = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      if (store.filesContain(keys.get(i))) {
        found.add(PEOPLE.get(i));
      }
    }
    String whose = found.stream().map(name -> firstName(name) + "'s").collect(joining(", "));
    require(found.equals(expected), "the store's files have these keys: " + whose);
    row("keys in the store's files", whose);
  }

  private static String tally(List<Order> read) {
    return PEOPLE.stream()
        .map(
            name ->
                firstName(name) + " " + read.stream().filter(o -> o.person().equals(name)).count())
        .collect(joining(", ", "orders of ", ""));
  }

  private static String firstName(String address) {
    return Character.toUpperCase(address.charAt(0)) + address.substring(1, address.indexOf('@'));
  }

  private boolean isOnDisk(String text) {
    return LogFiles.contain(kafka.logDirectories(), TOPIC, text.getBytes(UTF_8));
  }

  private void title(String title) {
    out.printf("%n%s%n", title);
  }

  private void row(String name, String finding) {
    out.printf("   %-30s%s%n", name, finding);
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new Failure(Failure.FINDING, otherwise, "this is a bug in s4sigma; please report it");
    }
  }
}
