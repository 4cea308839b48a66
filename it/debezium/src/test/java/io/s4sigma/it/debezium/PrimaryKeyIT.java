package io.s4sigma.it.debezium;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A table whose primary key is the protected column {@code email}. */
class PrimaryKeyIT {
  @AutoClose private final Shop shop = new Shop();

  @BeforeEach
  void keyByEmail() {
    shop.change("ALTER TABLE customers DROP CONSTRAINT customers_pkey, ADD PRIMARY KEY (email)");
    shop.addCustomer(1);
  }

  @Test
  void theTaskStopsBeforeItIsStoredAndGoesOnIfASettingAllowsIt() {
    assertThatTheSourceIsRefused();

    shop.source.settings.put("transforms.encrypt.s4.fields.in.record.key", "allow");
    assertThatAChangeOfKeyLeaks();
  }

  private void assertThatTheSourceIsRefused() {
    shop.source.start();
    assertThat(shop.source.failure()).contains("'email'", "message.key.columns");
    shop.assertNothingLeaked();
  }

  @Test
  void wholeValuesAloneDoNotHideIt() {
    shop.source.wholeValues();
    assertThatAChangeOfKeyLeaks();
  }

  private void assertThatAChangeOfKeyLeaks() {
    shop.startSource();
    shop.change("UPDATE customers SET email = 'SECRET-new'");
    // The snapshot's row, a delete, its tombstone and an insert.
    shop.awaitRecords(shop.customers, 4);

    var records = Broker.records(shop.customers);
    assertThat(records).allMatch(record -> record.key().contains(shop.secret));
    assertThat(records).noneMatch(record -> String.valueOf(record.value()).contains(shop.secret));
    assertThat(headers(records, "__debezium.oldkey")).anyMatch(h -> h.contains(shop.secret + "-1"));
    assertThat(headers(records, "__debezium.newkey"))
        .anyMatch(h -> h.contains(shop.secret + "-new"));
  }

  @Test
  void anotherKeyHidesItAndTheCopyStaysRight() {
    shop.change(shop.sql("Another key"));
    shop.source.add("Source, with another key");
    shop.addCustomer(2);
    shop.start();
    for (String change :
        List.of(
            "UPDATE customers SET email = 'SECRET-new' WHERE id = 1",
            "UPDATE customers SET id = 10 WHERE id = 1",
            "DELETE FROM customers WHERE id = 2")) {
      shop.change(change);
      shop.awaitEqualTables();
    }

    assertThat(shop.copy.column("SELECT id || email FROM customers"))
        .containsExactly("10" + shop.secret + "-new");
    assertThat(headers(Broker.records(shop.customers), "__debezium.newkey")).isNotEmpty();
    shop.assertNothingLeaked();
  }

  @Test
  void aMisspeltTableInTheRemedyIsRefusedToo() {
    shop.source.add("Source, with another key");
    shop.source.edit("message.key.columns", "customers", "custmers");
    assertThatTheSourceIsRefused();
  }

  private static Stream<String> headers(List<ConsumerRecord<String, String>> records, String name) {
    return records.stream()
        .flatMap(record -> Stream.of(record.headers().toArray()))
        .filter(header -> header.key().equals(name))
        .map(header -> new String(header.value(), UTF_8));
  }
}
