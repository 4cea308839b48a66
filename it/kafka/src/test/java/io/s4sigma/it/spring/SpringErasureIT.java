package io.s4sigma.it.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TestKeyring;
import io.s4sigma.kafka.S4Deserializer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.listener.MessageListenerContainer;
import org.springframework.kafka.support.serializer.ErrorHandlingDeserializer;

/** An erased record behind ErrorHandlingDeserializer, with our serdes alone. */
@Tag("slow")
class SpringErasureIT {
  private static final Order FIRST = new Order("bob's", 1);
  private static final Order LAST = new Order("bob's", 2);
  private static final Duration RECHECK = Duration.ofSeconds(1);

  static final class Batches {
    final List<Order> received = new CopyOnWriteArrayList<>();

    @KafkaListener(topics = "${orders.topic}", groupId = "${orders.topic}-batches", batch = "true")
    void receive(List<ConsumerRecord<String, Order>> records) {
      records.forEach(record -> received.add(record.value()));
    }
  }

  @AutoClose final TestKeyring keyring = new TestKeyring(Secret.random(Format.NEWEST));
  @AutoClose Shop shop;
  private Map<String, String> settings;

  @BeforeEach
  void eraseOneOfThree(@TempDir Path folder) throws Exception {
    String store = "jdbc:sqlite:" + folder.resolve("people.db");
    StoreAdmin.init(StoreSettings.of(store), RECHECK);
    settings =
        Map.of(
            "s4.keyring.path",
            keyring.path().toString(),
            "s4.person.store",
            store,
            "s4.person",
            "key");
    shop =
        new Shop(
            properties -> {
              settings.forEach(
                  (name, it) -> properties.put("spring.kafka.properties[" + name + "]", it));
              properties.put("spring.kafka.listener.auto-startup", false);
            },
            KafkaErrors.class,
            Batches.class);
    shop.template().send(shop.topic, 0, "bob", FIRST).get();
    shop.template().send(shop.topic, 0, "alice", new Order("alice's", 3)).get();
    shop.template().send(shop.topic, 0, "bob", LAST).get();
    try (StoreAdmin admin = StoreAdmin.open(StoreSettings.of(store))) {
      admin.erase(admin.find(PersonName.of("alice")).orElseThrow());
    }
    Thread.sleep(RECHECK.toMillis());
  }

  @Test
  void itReachesNoListenerAndNoDeadLetterTopic() {
    shop.bean(KafkaListenerEndpointRegistry.class)
        .getListenerContainers()
        .forEach(MessageListenerContainer::start);
    List<Order> inBatches = shop.bean(Batches.class).received;
    Reading.patiently().until(() -> inBatches.contains(LAST));

    assertThat(inBatches).containsExactly(FIRST, LAST);
    assertThat(shop.awaitOrders(2)).containsExactly(FIRST, LAST);
    assertThat(shop.deadLetterCount()).isZero();
    assertThat(keyring.total("gaps")).isZero();
    assertThat(keyring.total("records-erased")).isEqualTo(2); // Once for each listener.
  }

  @Test
  void aDeserializerThatKnowsNothingOfItsConsumerEndsThePollAndGivesNoTombstone() {
    var text = new StringDeserializer();
    var values = new ErrorHandlingDeserializer<>(new S4Deserializer<>(text, settings));
    try (var consumer = new KafkaConsumer<>(TestKafka.clientSettings(), text, values)) {
      Reading.assign(consumer, shop.topic).seekToBeginning(List.of());

      assertThatThrownBy(() -> Reading.toEnd(consumer))
          .hasMessageContainingAll("erased", "S4ConsumerInterceptor");
    }
  }
}
