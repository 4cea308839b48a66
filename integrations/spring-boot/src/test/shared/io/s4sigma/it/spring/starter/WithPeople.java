package io.s4sigma.it.spring.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4ProducerInterceptor;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4Serializer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.listener.MessageListenerContainer;

/** An application that has a store of personal keys, and no {@code s4.person} yet. */
abstract class WithPeople extends WithApp {
  static final String ALICE = "alice@example.com";
  static final String BOB = "bob@example.com";
  static final Duration RECHECK = Duration.ofSeconds(1);

  record Sent(String person, Order order) {}

  Path file;
  String store;

  @BeforeEach
  void makeStore(@TempDir Path folder) throws IOException {
    file = folder.resolve("people.db");
    store = "jdbc:sqlite:" + file;
    StoreAdmin.init(StoreSettings.of(store), RECHECK);
    app.save(new KeyEntry(app.key, true, List.of("*")));
    app.set("s4.person.store", store);
  }

  static Sent alice(Order order) {
    return new Sent(ALICE, order);
  }

  static Sent bob(Order order) {
    return new Sent(BOB, order);
  }

  /** Another service sends them to the first partition, in one ordered session. */
  void write(Sent... all) throws Exception {
    Map<String, Object> settings = App.client();
    settings.putAll(
        Map.of(
            "s4.key",
            app.key.reveal(),
            "s4.person",
            "key",
            "s4.person.store",
            store,
            "key.serializer",
            S4KeySerializer.class,
            "value.serializer",
            S4Serializer.class,
            "s4.record.key.serializer",
            StringSerializer.class,
            "s4.serializer",
            StringSerializer.class,
            "interceptor.classes",
            S4ProducerInterceptor.class.getName()));
    try (var producer = new KafkaProducer<String, String>(settings)) {
      for (Sent sent : all) {
        var record = new ProducerRecord<>(app.topic, 0, sent.person, sent.order.json());
        record.headers().add("__TypeId__", Order.class.getName().getBytes(UTF_8));
        producer.send(record).get();
      }
    }
  }

  /** Returns once every client knows, as the tool does. */
  void erase(String person) throws InterruptedException {
    try (StoreAdmin admin = StoreAdmin.open(StoreSettings.of(store))) {
      admin.erase(admin.find(PersonName.of(person)).orElseThrow());
    }
    if (app.context != null) {
      Thread.sleep(RECHECK.toMillis());
    }
  }

  /** What a new reader makes of each value in a topic: its text, or why it failed. */
  List<String> opened(String topic, int count) {
    Map<String, String> settings = Map.of("s4.key", app.key.reveal(), "s4.person.store", store);
    try (var reader = new S4Deserializer<>(new StringDeserializer(), settings)) {
      return app.values(topic, count).stream()
          .map(
              value -> {
                try {
                  return reader.deserialize(topic, value);
                } catch (S4SerializationException e) {
                  return e.reason().toString();
                }
              })
          .toList();
    }
  }

  void startListeners() {
    app.context
        .getBean(KafkaListenerEndpointRegistry.class)
        .getListenerContainers()
        .forEach(MessageListenerContainer::start);
  }

  long count(String meter) {
    return (long) app.context.getBean(MeterRegistry.class).get(meter).functionCounter().count();
  }

  void awaitCommitted(long offset) {
    App.await(() -> app.committed() == offset);
  }

  void assertPassedOver(int erased) {
    assertThat(count("s4.records.erased")).isEqualTo(erased);
    assertThat(count("s4.gaps")).isZero();
    assertThat(app.stored(app.deadLetters, 0)).isEmpty();
  }
}
