package io.s4sigma.it.debezium;

import static io.s4sigma.it.debezium.Servers.PAGE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.header.Header;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The primary key is the secret column {@code email}, in the original and in the copy. */
class HiddenPrimaryKeyIT {
  private static final String HIDING = "Hidden record keys";

  @AutoClose private final Shop shop = new Shop();

  @BeforeEach
  void keyByEmail() {
    String change = "ALTER TABLE customers DROP CONSTRAINT customers_pkey, ADD PRIMARY KEY (email)";
    shop.change(change);
    shop.copy.run(change);
    shop.addCustomer(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fields", "fields with a guard", "whole values"})
  void noTopicHoldsItAndTheCopyStaysRight(String recipe) throws IOException {
    shop.giveCustomersASecret();
    if (recipe.equals("whole values")) {
      shop.source.wholeValues();
      shop.sink.wholeValues();
    } else if (recipe.endsWith("guard")) {
      shop.source.guarded();
    }
    insertUpdateAndDelete();

    assertThat(Broker.records(shop.customers))
        .flatMap(record -> Stream.of(record.headers().toArray()).map(Header::key).toList())
        .contains("__debezium.oldkey", "__debezium.newkey");
    shop.awaitRecords("__debezium-heartbeat." + shop.name, 1);
    shop.awaitRecords(shop.name + ".transaction", 1);
    shop.await("the source's offsets", () -> offsetsHold(shop.name));
    shop.assertNothingLeaked();
  }

  @Test
  void withoutTheSecretTheSameSearchFindsIt() {
    shop.source.wholeValues();
    shop.sink.wholeValues();
    insertUpdateAndDelete();
    assertThat(Broker.topicsHolding(shop.secret)).containsExactly(shop.customers);
  }

  private void insertUpdateAndDelete() {
    shop.source.add(HIDING);
    shop.sink.add(HIDING);
    shop.start();
    shop.addCustomer(2);
    shop.awaitEqualTables();
    shop.change("UPDATE customers SET email = 'SECRET-new' WHERE id = 1");
    shop.awaitEqualTables();
    shop.change("DELETE FROM customers WHERE id = 2");
    shop.awaitEqualTables();
    assertThat(shop.copy.column("SELECT email FROM customers"))
        .containsExactly(shop.secret + "-new");
  }

  @Test
  void eachLineThatIsLeftOutStopsATaskAndAddingItLosesNothing() throws IOException {
    shop.giveCustomersASecret();
    shop.source.start();
    assertThat(shop.source.failure()).contains("key.converter=io.s4sigma.connect.S4Converter");

    shop.source.add(HIDING).without("header.converter");
    shop.startSource();
    shop.change("UPDATE customers SET email = 'SECRET-new'");
    shop.sink.add(HIDING).without("header.converter").start();
    assertThat(shop.sink.failure()).contains("header.converter=io.s4sigma");

    shop.sink.add(HIDING).start();
    shop.awaitEqualTables();
    shop.assertNothingLeaked();
  }

  @Test
  void anIncrementalSnapshotWouldStoreItInTheOffsets() {
    shop.change(
        "INSERT INTO customers (id, email) SELECT n, 'SECRET-' || n FROM generate_series(2, 5000) n",
        "CREATE TABLE signals (id text PRIMARY KEY, type text, data text)",
        "GRANT ALL ON signals TO debezium",
        "ALTER PUBLICATION " + shop.name + " ADD TABLE signals");
    shop.source.wholeValues().add(HIDING);
    shop.source.settings.put("snapshot.mode", "no_data");
    shop.source.settings.put("signal.data.collection", "public.signals");
    shop.source.settings.put("incremental.snapshot.chunk.size", "1");
    shop.startSource();
    shop.change(
        "INSERT INTO signals VALUES ('1', 'execute-snapshot',"
            + " '{\"data-collections\": [\"public.customers\"]}')");

    shop.await("a primary key in the offsets", () -> offsetsHold(shop.secret));
  }

  @Test
  void soItIsRefusedAndABlockingOneStoresNone(@TempDir Path folder) throws IOException {
    shop.giveCustomersASecret();
    for (List<String> line :
        List.of(
            List.of("signal.data.collection", "public.signals"), List.of("read.only", "true"))) {
      shop.source.reset().add(HIDING).settings.put(line.get(0), line.get(1));
      shop.source.start();
      assertThat(shop.source.failure()).contains(line.get(0) + " lets Debezium");
    }

    Path signals = Files.createFile(folder.resolve("signals"));
    shop.source.reset().add(HIDING).add("Source, with signals from a file");
    shop.source.edit("signal.file", "/var/lib/connect/signals", signals.toString());
    shop.source.settings.put("signal.poll.interval.ms", "200");
    shop.startSource();
    shop.awaitRecords(shop.customers, 1);
    shop.addCustomer(2);
    shop.awaitRecords(shop.customers, 2);
    Files.writeString(signals, PAGE.block("json", "execute-snapshot"));
    shop.awaitRecords(shop.customers, 4);
    int commits = Broker.records(Servers.OFFSET_TOPIC).size();
    shop.addCustomer(3);
    shop.awaitRecords(Servers.OFFSET_TOPIC, commits + 1);
    shop.assertNothingLeaked();
  }

  private static boolean offsetsHold(String text) {
    return Broker.topicsHolding(text).contains(Servers.OFFSET_TOPIC);
  }
}
