package io.s4sigma.it.debezium;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The page's recipes, as they stand. */
class RecipeIT {
  private static final List<String> PROTECTED = List.of("email", "phone", "born", "tier");

  @AutoClose private final Shop shop = new Shop();

  @Test
  void everyKindOfChangeReachesTheCopyAndNoSecretReachesTheBroker() {
    shop.sink.add("Sink, with dead letters");
    copyEveryKindOfChange();

    List<JsonNode> events = Broker.events(shop.customers);
    assertThat(events.stream().map(event -> event.at("/payload/op").asText()).distinct())
        .containsExactlyInAnyOrder("r", "c", "u", "d", "t");
    for (String side : List.of("before", "after")) {
      for (String column : PROTECTED) {
        assertThat(events.stream().map(event -> event.path("payload").path(side).path(column)))
            .filteredOn(value -> !value.isNull() && !value.isMissingNode())
            .as("%s.%s", side, column)
            .isNotEmpty()
            .allSatisfy(value -> assertThat(value.asText()).startsWith("9VM0"));
      }
    }
    assertThat(Broker.topicsHolding("not given yet")).doesNotContain(shop.customers);
    assertThat(Broker.topicsHolding("a plain teapot")).contains(shop.products);
    assertThat(Broker.records(shop.name + ".transaction")).isNotEmpty();
    assertThat(Broker.records("__debezium-heartbeat." + shop.name)).isNotEmpty();
    assertThat(Broker.records(shop.messages)).isEmpty();
    assertThat(Broker.records(shop.deadLetters)).isEmpty();
    assertThat(Broker.records(Servers.OFFSET_TOPIC)).anyMatch(r -> r.key().contains(shop.name));
    shop.assertNothingLeaked();
  }

  @Test
  void wholeValuesCopyTheSameAndHideTheSchemaAndLogicalMessages() {
    shop.source.wholeValues().without("message.prefix.exclude.list");
    shop.sink.wholeValues();
    copyEveryKindOfChange();

    assertThat(Broker.records(shop.messages)).hasSize(2);
    assertThat(Broker.topicsHolding("under_investigation_for_payment_fraud"))
        .doesNotContain(shop.customers);
    shop.assertNothingLeaked();
  }

  private void copyEveryKindOfChange() {
    shop.change(
        "INSERT INTO customers VALUES (1, 'DE', 'SECRET-ä€😀', 'SECRET-phone', '1961-02-03', 'gold')",
        "INSERT INTO customers VALUES (2, NULL, 'SECRET-2', NULL, NULL, NULL)",
        "INSERT INTO products VALUES (1, 'a plain teapot')");
    shop.addCustomer(3);
    shop.start();
    assertThat(shop.copy.rows("customers")).hasSize(3);

    shop.addCustomer(4);
    copy(
        "SELECT pg_logical_emit_message(true, 'outbox', 'SECRET')",
        "SELECT pg_logical_emit_message(false, E'two\\nlines', 'SECRET')",
        "INSERT INTO products VALUES (2, 'a cup')");
    assertThat(shop.copy.column("SELECT country || ', ' || phone FROM customers WHERE id = 4"))
        .containsExactly("NZ, not given yet");
    copy(
        "UPDATE customers SET email = 'SECRET-new', tier = 'under_investigation_for_payment_fraud' WHERE id = 3");
    copy("UPDATE customers SET country = NULL, phone = NULL WHERE id = 4");
    copy("UPDATE customers SET id = 20 WHERE id = 2");
    copy("DELETE FROM customers WHERE id = 3");

    // From here on, "before" holds the whole row and not just its key.
    shop.change("ALTER TABLE customers REPLICA IDENTITY FULL");
    copy("UPDATE customers SET phone = NULL, born = '1999-12-31' WHERE id = 1");
    copy("UPDATE customers SET phone = DEFAULT WHERE id = 1");
    copy("DELETE FROM customers WHERE id = 1");
    copy("ALTER TABLE customers ADD COLUMN visits integer", "UPDATE customers SET visits = id");
    copy("TRUNCATE customers");
    assertThat(shop.copy.rows("customers")).isEmpty();
    shop.addCustomer(5);
    shop.awaitEqualTables();
  }

  private void copy(String... statements) {
    shop.change(statements);
    shop.awaitEqualTables();
  }

  @Test
  void aSecretColumnIsAddedInThePagesSteps() {
    shop.addCustomer(1);
    shop.start();
    copy("ALTER TABLE customers ADD COLUMN iban text", "UPDATE customers SET country = 'FR'");

    String fields = "after.tier,before.iban,after.iban";
    shop.sink.edit("transforms.decrypt.s4.fields", "after.tier", fields).start();
    shop.source.edit("transforms.encrypt.s4.fields", "after.tier", fields);
    shop.startSource();
    copy("UPDATE customers SET iban = 'SECRET-iban'");

    assertThat(shop.copy.column("SELECT iban FROM customers"))
        .containsExactly(shop.secret + "-iban");
    shop.assertNothingLeaked();
  }
}
