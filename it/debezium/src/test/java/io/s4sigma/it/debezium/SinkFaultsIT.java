package io.s4sigma.it.debezium;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What the page says of dead letters, and of the database's errors. */
class SinkFaultsIT {
  private static final String DEAD_LETTERS = "Sink, with dead letters";

  @AutoClose private final Shop shop = new Shop();

  @Test
  void deadLettersNeedTheReplicationFactorOnOneBrokerAndStayEncrypted() {
    shop.addCustomer(1);
    shop.startSource();
    shop.sink.add(DEAD_LETTERS).without("errors.deadletterqueue.topic.replication.factor").start();
    assertThat(shop.sink.failure()).contains("InvalidReplicationFactorException");

    // This fails the record after its other fields have been decrypted.
    shop.sink.reset().add(DEAD_LETTERS);
    shop.sink.edit("transforms.decrypt.s4.fields", "after.tier", "after.tier,after.country");
    shop.sink.settings.put("errors.deadletterqueue.context.headers.enable", "true");
    shop.sink.start();
    shop.awaitRecords(shop.deadLetters, 1);

    assertThat(Broker.events(shop.deadLetters)).isEqualTo(Broker.events(shop.customers));
    shop.assertNothingLeaked();
  }

  @Test
  void aPlainTableThatIsNotNamedGoesToTheDeadLettersAndTheTaskRunsOn() {
    shop.change("INSERT INTO products VALUES (1, 'a cup'), (2, 'a pot')");
    shop.startSource();
    shop.sink.add(DEAD_LETTERS);
    shop.sink.without("transforms.decrypt.s4.plain.topics");
    shop.sink.start();
    shop.awaitRecords(shop.deadLetters, 2);

    assertThat(Broker.events(shop.deadLetters)).isEqualTo(Broker.events(shop.products));
    assertThat(shop.copy.rows("products")).isEmpty();
    assertThat(shop.sink.state()).isEqualTo("RUNNING");
  }

  @Test
  void aBrokenConstraintPutsTheRowIntoTheStatusTopicOnlyWithoutThePagesUrl() {
    shop.copy.run("ALTER TABLE customers ADD CONSTRAINT has_an_at CHECK (email LIKE '%@%')");
    shop.addCustomer(1);
    shop.startSource();
    shop.sink.add(DEAD_LETTERS).start();
    assertThat(shop.sink.failure()).contains("violates check constraint \"has_an_at\"");
    shop.assertNothingLeaked();

    shop.sink.edit("connection.url", "&logServerErrorDetail=false", "").start();
    assertThat(shop.sink.failure()).contains("Failing row contains");
    assertThat(Broker.topicsHolding(shop.secret)).containsExactly(Servers.STATUS_TOPIC);
  }

  @Test
  void aValueThatDoesNotFitItsTypeIsQuotedEvenWithThePagesUrl() {
    shop.change(
        "ALTER TYPE tier ADD VALUE 'SECRET'",
        "INSERT INTO customers (id, email, tier) VALUES (1, '', 'SECRET')");
    shop.source.wholeValues();
    shop.startSource();
    shop.sink.wholeValues().start();

    assertThat(shop.sink.failure()).contains("invalid input value for enum tier");
    assertThat(Broker.topicsHolding(shop.secret)).containsExactly(Servers.STATUS_TOPIC);
  }
}
