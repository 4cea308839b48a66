package io.s4sigma.it.debezium;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Base64;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the page says of a source whose settings are wrong, and of logical messages. */
class SourceFaultsIT {
  private static final String REFUSED = "Invalid topics: [not encrypted: ";
  private static final String PLAIN = "transforms.encrypt.s4.plain.topics";
  private static final String WITH_MESSAGES = "Source, with logical messages";
  private static final String MESSAGE = "SELECT pg_logical_emit_message(true, 'outbox', 'SECRET')";

  @AutoClose private final Shop shop = new Shop();

  @ParameterizedTest
  @CsvSource({
    "predicates.customers.pattern, customers, customer, " + REFUSED,
    "predicates.customers.pattern, customers, .*, " + Shop.ABSENT,
    "transforms.encrypt.predicate, customers, '', " + Shop.ABSENT,
    "transforms.guard.negate, true, false, " + REFUSED,
    "transforms.guard.regex, products, product, " + REFUSED,
  })
  void aMistakeBesideTheGuardStopsTheSnapshotAndNeitherLeaksNorLosesARow(
      String key, String right, String wrong, String error) {
    shop.addCustomer(1);
    shop.change("INSERT INTO products VALUES (1, 'a cup')");
    shop.source.guarded().edit(key, right, wrong).settings.values().remove("");
    shop.source.start();
    assertThat(shop.source.failure()).contains(error);

    shop.source.reset();
    shop.start();
    assertThat(shop.copy.rows("customers")).hasSize(1);
    shop.assertNothingLeaked();
  }

  @Test
  void aChangeThatTheGuardRefusedIsSentOnceThePredicateIsRight() {
    shop.source.guarded().edit("predicates.customers.pattern", "customers", "customer");
    shop.change("INSERT INTO products VALUES (1, 'a cup')");
    shop.start();
    shop.change("INSERT INTO customers (id, email) VALUES (1, 'SECRET'); DELETE FROM products");
    assertThat(shop.source.failure()).contains(REFUSED + shop.customers);
    assertThat(Broker.records(shop.customers)).isEmpty();

    shop.source.reset().guarded().start();
    shop.awaitEqualTables();
    assertThat(shop.copy.rows("customers")).hasSize(1);
    shop.assertNothingLeaked();
  }

  @Test
  void transactionMetadataStopsTheTaskUntilItsTopicIsNamedPlain() {
    shop.source.edit(PLAIN, "transaction", "transactions");
    shop.start();
    shop.addCustomer(1);
    assertThat(shop.source.failure()).contains(Shop.ABSENT);

    shop.source.reset().start();
    shop.awaitEqualTables();
    assertThat(shop.copy.rows("customers")).hasSize(1);
    shop.assertNothingLeaked();
  }

  @Test
  void aLogicalMessageStopsTheTaskUntilASecondTransformEncryptsIt() {
    shop.source.without("message.prefix.exclude.list");
    shop.start();
    shop.change(MESSAGE);
    assertThat(shop.source.failure()).contains(Shop.ABSENT);

    shop.source.add(WITH_MESSAGES).start();
    shop.addCustomer(1);
    shop.change("INSERT INTO products VALUES (1, 'a cup')");
    shop.awaitEqualTables();
    shop.awaitRecords(shop.messages, 1);
    var message = Broker.events(shop.messages).get(0).at("/payload/message");
    assertThat(message.path("prefix").asText()).isEqualTo("outbox");
    assertThat(message.path("content").asText()).startsWith("9VM0");
    shop.assertNothingLeaked();
  }

  @Test
  void aLogicalMessageLeaksIfItsTopicIsOnlyNamedPlain() {
    shop.source.without("message.prefix.exclude.list");
    shop.source.edit(PLAIN, "products", "products," + shop.messages);
    shop.startSource();
    // A user who has been granted nothing in this database.
    shop.servers.database(shop.name, "sink").run(MESSAGE.replace("SECRET", shop.secret));
    shop.awaitRecords(shop.messages, 1);

    String content = Broker.events(shop.messages).get(0).at("/payload/message/content").asText();
    assertThat(new String(Base64.getDecoder().decode(content), UTF_8)).isEqualTo(shop.secret);
    assertThat(Broker.topicsHolding(shop.secret)).containsExactly(shop.messages);
  }

  @Test
  void aSecretTableThatSlipsOntoTheGuardsListIsStillEncrypted() {
    shop.addCustomer(1);
    shop.source.guarded().edit("transforms.guard.regex", "products", ".*").start();
    shop.awaitRecords(shop.customers, 1);

    shop.assertNothingLeaked();
  }

  @Test
  void withoutTheGuardAMisspeltPredicateLeaks() {
    shop.addCustomer(1);
    shop.source.guarded().edit("transforms", ",guard", "");
    shop.source.edit("predicates.customers.pattern", "customers", "customer").start();
    shop.awaitRecords(shop.customers, 1);

    assertThat(Broker.topicsHolding(shop.secret)).containsExactly(shop.customers);
  }

  @Test
  void plainTopicsAreRefusedBesideARouter() {
    shop.source.add("Source, with a guard").start();
    assertThat(shop.source.failure()).contains("s4.plain.topics", "[guard]");
  }

  @Test
  void aRenamedColumnStopsTheTask() {
    shop.startSource();
    shop.change(
        "ALTER TABLE customers RENAME email TO mail",
        "INSERT INTO customers (id, mail) VALUES (1, 'SECRET')");

    assertThat(shop.source.failure()).containsPattern(Shop.ABSENT + " '(before|after).email'");
    shop.assertNothingLeaked();
  }

  @Test
  void theConverterTurnsANullIntoTheDefaultUnlessItIsToldNotTo() {
    shop.change("INSERT INTO customers VALUES (1, NULL, 'SECRET', NULL)");
    shop.source.without("value.converter.replace.null.with.default").start();
    shop.awaitRecords(shop.customers, 1);

    var row = Broker.events(shop.customers).get(0).at("/payload/after");
    assertThat(row.path("country").asText()).isEqualTo("NZ");
    assertThat(row.path("phone").isNull()).isTrue();
  }
}
