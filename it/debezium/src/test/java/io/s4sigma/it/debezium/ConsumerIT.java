package io.s4sigma.it.debezium;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The field deserializer on Debezium's topic, against a twin that encrypts nothing. */
class ConsumerIT {
  private static final String FIELDS = "transforms.encrypt.s4.fields";

  /** A snapshot's row, two inserts, two updates, a delete with its tombstone, and a truncate. */
  private static final int RECORDS = 8;

  @AutoClose private final Shop shop = new Shop();
  @AutoClose private final Shop twin = new Shop();

  @Test
  void itGetsWhatDebeziumWritesWithoutEncryption() {
    String more =
        Stream.of("balance", "ratio", "seen", "photo", "tags")
            .map(column -> ",before." + column + ",after." + column)
            .collect(joining());
    shop.source.edit(FIELDS, "after.tier", "after.tier" + more);
    twin.source.without("transforms");
    makeChanges(shop);
    makeChanges(twin);
    List<JsonNode> plain = events(twin, Map.of());

    Map<String, String> consumer = shop.settings("Consumer");
    List<JsonNode> emailOpened = events(shop, consumer);
    assertThat(parts(emailOpened, "/payload/before/email", "/payload/after/email"))
        .isEqualTo(parts(plain, "/payload/before/email", "/payload/after/email"));
    assertThat(emailOpened.get(0).at("/payload/after/email").asText()).isEqualTo("SECRET-\"ä😀");
    assertThat(emailOpened.get(0).at("/payload/after/phone").asText()).startsWith("9VM0");

    consumer.put("s4.fields", shop.source.settings.get(FIELDS));
    List<JsonNode> opened = events(shop, consumer);
    assertThat(parts(opened, "/payload/op", "/payload/before", "/payload/after"))
        .isEqualTo(parts(plain, "/payload/op", "/payload/before", "/payload/after"));
    // The first row has no null, so its schema has every default back.
    assertThat(opened.get(0).path("schema")).isEqualTo(plain.get(0).path("schema"));
    shop.assertNothingLeaked();
  }

  private static void makeChanges(Shop shop) {
    shop.change(
        "ALTER TABLE customers ADD balance numeric(10, 2), ADD ratio numeric, ADD seen timestamptz,"
            + " ADD photo bytea, ADD tags text[]",
        "INSERT INTO customers VALUES (1, 'DE', 'SECRET-\"ä😀', 'SECRET', '1961-02-03', 'gold',"
            + " 19.99, 0.125, '2020-01-02 03:04:05Z', '\\x00ff', '{a,NULL}')");
    shop.startSource();
    shop.addCustomer(2);
    shop.change(
        "INSERT INTO customers VALUES (3, NULL, 'SECRET-3', NULL)",
        "UPDATE customers SET email = 'SECRET-new' WHERE id = 2",
        "ALTER TABLE customers REPLICA IDENTITY FULL",
        "UPDATE customers SET phone = NULL WHERE id = 1",
        "DELETE FROM customers WHERE id = 1",
        "TRUNCATE customers");
    shop.awaitRecords(shop.customers, RECORDS);
  }

  /** The events, with the names that tell the twins apart taken out. A tombstone is JSON's null. */
  private static List<JsonNode> events(Shop shop, Map<String, String> consumer) {
    var records =
        consumer.isEmpty()
            ? Broker.records(shop.customers)
            : Broker.records(shop.customers, consumer);
    assertThat(records).hasSize(RECORDS);
    return records.stream()
        .map(record -> String.valueOf(record.value()))
        .map(json -> Broker.json(json.replace(shop.secret, "SECRET").replace(shop.name, "shop")))
        .toList();
  }

  private static List<JsonNode> parts(List<JsonNode> events, String... pointers) {
    return events.stream().flatMap(event -> Stream.of(pointers).map(event::at)).toList();
  }
}
