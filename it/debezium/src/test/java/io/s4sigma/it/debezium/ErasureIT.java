package io.s4sigma.it.debezium;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.local.postgres.LocalPostgres;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.header.Header;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The page's lines for erasure, with a store in PostgreSQL beside Debezium's own drivers. */
class ErasureIT {
  private static final Duration RECHECK = Duration.ofMillis(200);
  private static final String IDS = "SELECT id FROM customers ORDER BY id";

  @AutoClose private final Shop shop = new Shop();
  private final String people = shop.name + "_people";
  private StoreSettings store;

  @BeforeEach
  void makeStore() {
    shop.servers.admin().run("CREATE DATABASE " + people);
    LocalPostgres postgres = shop.servers.postgres;
    store =
        new StoreSettings(
            postgres.url(people), LocalPostgres.ADMIN, postgres.passwordFile().toString(), RECHECK);
    StoreAdmin.init(store, RECHECK);
    shop.servers
        .database(people, LocalPostgres.ADMIN)
        .run(
            "GRANT SELECT ON s4_store, s4_people TO people_reader, people_writer",
            "GRANT SELECT ON s4_name_key TO people_writer",
            "GRANT INSERT (id, digest, secret) ON s4_people TO people_writer");
  }

  private void useStore() {
    shop.source.add("Source, for erasure");
    shop.sink.add("Sink, for erasure").add("Sink, with dead letters");
  }

  private void erase(int id) throws InterruptedException {
    try (StoreAdmin admin = StoreAdmin.open(store)) {
      admin.erase(admin.find(PersonName.of(id)).orElseThrow());
    }
    Thread.sleep(2 * RECHECK.toMillis());
  }

  @Test
  void aNewCopyLacksAnErasedCustomerAndAllElseFlowsOn() throws InterruptedException {
    useStore();
    List.of(1, 2, 3).forEach(shop::addCustomer);
    shop.startSource();
    shop.awaitRecords(shop.customers, 3);
    erase(2);

    shop.addCustomer(4);
    shop.sink.start();
    shop.await("the last customer", () -> shop.copy.column(IDS).contains("4"));
    assertThat(shop.copy.column(IDS)).containsExactly("1", "3", "4");

    shop.change("DELETE FROM customers WHERE id IN (2, 3)");
    shop.awaitEqualTables();
    shop.change("TRUNCATE customers");
    shop.awaitEqualTables();
    assertThat(Broker.records(shop.deadLetters)).isEmpty();
    shop.assertNothingLeaked();
  }

  @Test
  void aSinkThatReadsADeleteOnlyAfterTheErasureStillRemovesTheRow() throws InterruptedException {
    useStore();
    shop.source.edit("transforms.encrypt.s4.person", "key", "field:before.id,after.id");
    shop.addCustomer(1);
    shop.start();
    shop.sink.remove();
    shop.change("DELETE FROM customers");
    shop.addCustomer(2);
    shop.awaitRecords(shop.customers, 4);
    erase(1);

    shop.sink.start();
    shop.await("the last customer", () -> shop.copy.column(IDS).contains("2"));
    assertThat(shop.copy.column(IDS)).containsExactly("2");
  }

  @Test
  void theKeyHeadersOfAChangedKeyAreErasedWithTheirRecords()
      throws IOException, InterruptedException {
    shop.giveCustomersASecret();
    useStore();
    shop.source.add("Hidden record keys");
    shop.sink.add("Hidden record keys");
    for (String name :
        List.of("s4.person.store", "s4.person.store.user", "s4.person.store.password.file")) {
      shop.sink.settings.put(
          "header.converter." + name, shop.sink.settings.get("transforms.decrypt." + name));
    }
    shop.addCustomer(1);
    shop.start();
    shop.change("UPDATE customers SET id = 2");
    shop.awaitEqualTables();

    erase(1);
    Map<String, Object> reader = new HashMap<>();
    shop.sink.settings.forEach(
        (name, value) -> {
          if (name.startsWith("header.converter.")) {
            reader.put(name.replace("header.converter.", ""), value);
          }
        });
    List<String> headers = new ArrayList<>();
    try (Opener opener = new Opener(Settings.parse(reader))) {
      for (var record : Broker.records(shop.customers)) {
        for (Header header : record.headers()) {
          if (header.key().matches("__debezium[.](old|new)key")) {
            byte[] opened = opener.openHeader(record.topic(), header.key(), header.value(), null);
            headers.add(header.key() + (opened == null ? " is erased" : " opens"));
          }
        }
      }
    }
    assertThat(headers).containsOnly("__debezium.newkey is erased", "__debezium.oldkey opens");
  }

  @Test
  void bothTasksWaitWhileTheStoreIsDownAndLoseNothing() {
    useStore();
    shop.source.settings.put("errors.tolerance", "all");
    for (Shop.Connector connector : List.of(shop.source, shop.sink)) {
      connector.settings.put("errors.retry.delay.max.ms", "300");
    }
    shop.addCustomer(1);
    shop.start();

    Database admin = shop.servers.admin();
    int id = 1;
    for (String user : List.of("people_writer", "people_reader")) {
      long waits = waits();
      admin.run(
          "ALTER USER " + user + " CONNECTION LIMIT 0",
          "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE usename = '"
              + user
              + "'");
      try {
        shop.addCustomer(++id);
        shop.await("a task to wait", () -> waits() > waits);
        assertThat(shop.copy.column(IDS)).hasSize(id - 1);
      } finally {
        admin.run("ALTER USER " + user + " CONNECTION LIMIT -1");
      }
      shop.awaitEqualTables();
    }
    assertThat(Broker.records(shop.deadLetters)).isEmpty();
  }

  private long waits() {
    return shop.servers
        .worker
        .log()
        .lines()
        .filter(line -> line.contains("The task waits"))
        .count();
  }
}
