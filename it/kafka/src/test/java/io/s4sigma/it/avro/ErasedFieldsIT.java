package io.s4sigma.it.avro;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.fields.S4FieldDeserializer;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TestKeyring;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.KafkaShareConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** "Erase one person" of docs/guides/fields.md, through a broker. */
class ErasedFieldsIT {
  private static final DocPage PAGE = new DocPage("guides/fields.md");
  private static final Duration RECHECK = Duration.ofMillis(100);

  private final Clients clients = new Clients(new TestKeyring(Secret.random(Format.V3)));
  private final String store;

  ErasedFieldsIT(@TempDir Path folder) {
    store = "jdbc:sqlite:" + folder.resolve("people.db");
    StoreAdmin.init(StoreSettings.of(store), RECHECK);
  }

  @AfterEach
  void close() throws Exception {
    clients.close();
  }

  private Map<String, Object> settings(String block, Object... changes) {
    Map<String, Object> settings = PAGE.properties(block);
    settings.putAll(PAGE.properties(block + " with people"));
    settings.putAll(TestKafka.clientSettings());
    settings.put("s4.keyring.path", clients.keyring.path().toString());
    settings.put("s4.keyring.reload.ms", 100); // As Clients has it, to share its metrics.
    settings.replace("s4.person.store", store);
    if (block.equals("Consumer")) {
      settings.putAll(Map.of("auto.offset.reset", "earliest", "fetch.max.wait.ms", 10));
    }
    return Clients.with(settings, changes);
  }

  private void erase(String name) throws InterruptedException {
    try (StoreAdmin admin = StoreAdmin.open(StoreSettings.of(store))) {
      admin.erase(admin.find(PersonName.of(name)).orElseThrow());
    }
    Thread.sleep(RECHECK.toMillis() + 1);
  }

  private static String order(String customer) {
    return "{\"customer\":\"%s\",\"email\":\"%s@example.com\",\"card\":{\"number\":4000}}"
        .formatted(customer, customer);
  }

  @Test
  void anErasedPersonsOrderStaysWithNullsAsTheGuideShows() throws Exception {
    String topic = TestKafka.newTopic("erased-json", 1);
    try (var producer = new KafkaProducer<String, String>(settings("Producer"))) {
      producer.send(new ProducerRecord<>(topic, "o1", order("c1"))).get();
      producer.send(new ProducerRecord<>(topic, "o2", order("c2"))).get();
    }
    erase("c1");

    try (var consumer = new KafkaConsumer<String, String>(settings("Consumer"))) {
      assertThat(Reading.toEnd(Reading.assign(consumer, topic)).values())
          .containsExactly(
              "{\"customer\":\"c1\",\"email\":null,\"card\":{\"number\":null}}", order("c2"));
    }
  }

  @Test
  void aRecordWhoseFieldCannotBeNullIsPassedOverAndATombstoneIsNot() throws Exception {
    AvroTopic topic = new AvroTopic("guides/fields.md", " of Avro");
    Object[] keys = {
      "s4.key", null, "s4.keyring.path", clients.keyring.path().toString(), "s4.person.store", store
    };
    Map<String, Object> writing = Clients.with(topic.settings("Producer"), keys);
    writing.putAll(Map.of("s4.person", "header:who", "key.serializer", StringSerializer.class));
    Payment payment = Payments.second();
    try (var producer = new KafkaProducer<String, Object>(writing)) {
      for (String who : List.of("c1", "c2", "c1")) {
        var record = new ProducerRecord<String, Object>(topic.name, who, payment);
        record.headers().add("who", who.getBytes(UTF_8));
        producer.send(record).get();
      }
      producer.send(new ProducerRecord<>(topic.name, "c1", null)).get();
    }
    erase("c1");

    Map<String, Object> reading = settings("Consumer", "s4.fields", null);
    reading.putAll(topic.settings("Consumer"));
    try (var consumer = new KafkaConsumer<String, Object>(Clients.with(reading, keys))) {
      assertThat(Reading.toEnd(Reading.assign(consumer, topic.name)).records())
          .map(record -> record.offset() + " " + record.value())
          .containsExactly("1 " + payment, "3 null");
    }
    assertThat(clients.keyring.total("records-erased")).isEqualTo(2);

    // An instance that is given only our settings cannot know of the missing interceptor in time.
    Map<String, Object> bare =
        Clients.with(Clients.with(reading, keys), "interceptor.classes", null);
    var values = new S4FieldDeserializer<>();
    values.configure(Clients.with(bare, "value.deserializer", null), false);
    try (var consumer = new KafkaConsumer<>(bare, new StringDeserializer(), values)) {
      Reading<String, Object> read = Reading.pastFailures(Reading.assign(consumer, topic.name));
      assertThat(read.failures()).isEqualTo(Map.of(0L, Reason.ERASED, 2L, Reason.ERASED));
      assertThat(read.records()).hasSize(2);
    }
  }

  @Test
  void aConsumerThatCouldNotPassOverARecordIsRefusedAtStartUp() {
    Map<String, Object> bare = settings("Consumer", "interceptor.classes", null, "group.id", "g");

    assertThatThrownBy(() -> new KafkaConsumer<>(bare).close())
        .rootCause()
        .hasMessageContaining("S4ConsumerInterceptor first in interceptor.classes");
    assertThatThrownBy(
            () -> new KafkaShareConsumer<>(Clients.with(bare, "auto.offset.reset", null)).close())
        .rootCause()
        .hasMessageContaining("A share consumer cannot use s4.person.store");
  }
}
