package io.s4sigma.it.spring.starter;

import static io.s4sigma.it.spring.starter.Order.BAD;
import static io.s4sigma.it.spring.starter.Order.CARD;
import static io.s4sigma.it.spring.starter.Order.GOOD;
import static io.s4sigma.it.spring.starter.Order.LATER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.spring.starter.App.Inbox;
import io.s4sigma.it.spring.starter.App.Orders;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.listener.BatchListenerFailedException;
import org.springframework.kafka.support.KafkaHeaders;
import org.springframework.kafka.support.serializer.ErrorHandlingDeserializer;

/** A service with the starter, a keyring and nothing else. */
class StarterIT extends WithApp {
  @Test
  void ordersTravelEncryptedInOrderedSessionsAndAreCounted() throws Exception {
    app.properties.remove("spring.kafka.producer.compression-type");
    app.start(Orders.class);
    for (String key : new String[] {"a", "b", "c", "d", null}) {
      app.template().send(app.topic, key, GOOD).get();
    }

    assertThat(app.received(5)).containsOnly(GOOD);
    assertThat(app.stored(app.topic, 5))
        .allSatisfy(
            record -> {
              assertThat(Header.parse(record.value()).has(Layout.ORDERED)).isTrue();
              assertThat(Header.parse(record.value()).sequence()).isEqualTo(record.offset());
            });
    assertThat(app.template().getProducerFactory().getConfigurationProperties())
        .containsEntry("compression.type", "lz4");

    app.store(
        app.topic,
        0,
        app.stored(app.topic, 5).stream()
            .filter(it -> it.partition() == 0)
            .findFirst()
            .orElseThrow()
            .value());
    app.received(6);
    MeterRegistry meters = app.context.getBean(MeterRegistry.class);
    assertThat(meters.get("s4.records.sealed").functionCounter().count()).isEqualTo(5);
    assertThat(meters.get("s4.replays").functionCounter().count()).isOne();
    assertThat(meters.get("s4.failures").tag("reason", "not-authentic").functionCounter().count())
        .isZero();
    assertThat(Boot.health(app.context)).startsWith("UP").contains(app.key.toKey().toString());
  }

  @Test
  void whatFailsBecomesADeadLetterAsItWasReceived() throws Exception {
    byte[] damaged = app.sealed(GOOD);
    damaged[damaged.length - 1] ^= 1;
    byte[][] failing = {app.sealed(BAD), damaged, app.sealed(app.key, "{" + CARD), FORGED};
    app.store(failing[0], failing[1], failing[2], app.sealed(GOOD), failing[3]);
    app.start(Orders.class);

    assertThat(app.values(app.deadLetters, 4)).containsExactly(failing);
    assertThat(app.received(1)).containsExactly(GOOD);
    assertThat(app.stored(app.deadLetters, 4))
        .allSatisfy(
            letter -> {
              assertThat(letter.key()).asString(UTF_8).isEqualTo("a");
              assertThat(header(letter, "__TypeId__")).isEqualTo(Order.class.getName());
              assertThat(header(letter, KafkaHeaders.DLT_ORIGINAL_TOPIC)).isEqualTo(app.topic);
              assertThat(letter.headers().lastHeader("s4.received")).isNull();
            });
    App.await(() -> app.committed() == 5);
    assertThatThrownBy(() -> app.send(new Order(CARD.repeat(100_000), 1)))
        .isInstanceOf(Exception.class);
    assertThat(app.log())
        .contains("IllegalArgumentException", "not-authentic", "Exception thrown when sending");
    app.assertNoPlaintext();
  }

  static final class Batches {
    @Autowired Inbox inbox;

    @KafkaListener(topics = "${orders}", groupId = "${orders}", batch = "true")
    void receive(List<ConsumerRecord<String, Order>> records) {
      for (ConsumerRecord<String, Order> record : records) {
        try {
          inbox.values.add(record.value() == null ? "tombstone" : record.value().charged());
        } catch (IllegalArgumentException e) {
          throw new IllegalStateException(
              new BatchListenerFailedException("at " + record, e, record));
        }
      }
    }
  }

  @Test
  void aBatchHoldsOnlyRealTombstonesAndWaitsForAKeyWhileOtherPartitionsGoOn() throws Exception {
    Secret next = Secret.random();
    byte[] bad = app.sealed(BAD);
    app.store(FORGED, null, bad, app.sealed(next, LATER.json()), app.sealed(LATER));
    app.set("spring.kafka.consumer.value-deserializer", ErrorHandlingDeserializer.class.getName())
        .set(
            "spring.kafka.consumer.properties[spring.deserializer.value.delegate.class]",
            Boot.JSON + "Deserializer")
        .start(Batches.class);
    app.awaitLog("waits at offset 3");
    app.store(app.topic, 1, app.sealed(GOOD));

    assertThat(app.received(2)).containsExactly("tombstone", GOOD);
    assertThat(app.committed()).isEqualTo(3);
    assertThat(app.log()).contains("unknown-key", "s4.forged.keys");

    app.save(
        new KeyEntry(app.key, false, List.of(app.topic)),
        new KeyEntry(next, false, List.of(app.topic)));
    assertThat(app.received(4)).containsExactly("tombstone", GOOD, LATER, LATER);
    assertThat(app.values(app.deadLetters, 2)).containsExactly(FORGED, bad);
    app.assertNoPlaintext();
  }

  @Test
  void withoutAKeySourceItDoesNotStart() {
    app.properties.remove("s4.keyring.path");

    assertThatThrownBy(app::start).rootCause().hasMessageContaining("Set s4.keyring.path");
  }
}
