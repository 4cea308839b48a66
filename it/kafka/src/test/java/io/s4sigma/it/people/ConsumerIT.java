package io.s4sigma.it.people;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.KafkaShareConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Consumers of a topic on which Ann was erased. One writer has the guide's settings. */
class ConsumerIT {
  private static Clients clients;
  private static StoreSettings store;
  private static String topic;
  private static String streamed;

  @BeforeAll
  static void writeAndErase(@TempDir Path folder) throws InterruptedException {
    clients = Stores.clients();
    store = Stores.init(StoreSettings.of("jdbc:sqlite:" + folder.resolve("people.db")));
    topic = TestKafka.newTopic("people", 1);
    streamed = TestKafka.newTopic("people-streamed", 1);
    Map<String, Object> settings = clients.producerSettings();
    settings.putAll(new DocPage("guides/erasure.md").properties("Writers"));
    settings = Stores.with(settings, store);
    KafkaProducer<String, String> writer = clients.closeLater(new KafkaProducer<>(settings));
    KafkaProducer<String, String> streaming =
        clients.closeLater(new KafkaProducer<>(Clients.with(settings, "s4.sync.interval", 0)));
    for (String name : List.of("ann", "bob", "ann", "ann", "cyd", "ann")) {
      Sending.result(writer.send(new ProducerRecord<>(topic, name, "of " + name)));
      Sending.result(streaming.send(new ProducerRecord<>(streamed, name, "of " + name)));
    }
    Stores.erase(store, "ann");
  }

  @AfterAll
  static void close() throws Exception {
    clients.close();
  }

  private static Map<String, Object> settings(Object... changes) {
    return Stores.with(clients.consumerSettings(changes), store);
  }

  private static KafkaConsumer<String, String> consumer(String from, Object... changes) {
    return Reading.assign(clients.closeLater(new KafkaConsumer<>(settings(changes))), from);
  }

  @Test
  void erasedRecordsArePassedOverCountedAndCommittedWithNoGap() {
    for (int poll : new int[] {1, 500}) {
      long before = clients.keyring.total("records-erased");
      var consumer =
          consumer(topic, "max.poll.records", poll, "group.id", TestKafka.uniqueName("group"));

      assertThat(Reading.toEnd(consumer).values()).containsExactly("of bob", "of cyd");
      consumer.commitSync();

      assertThat(
              consumer.committed(consumer.assignment()).get(new TopicPartition(topic, 0)).offset())
          .isEqualTo(6);
      assertThat(clients.keyring.total("records-erased") - before).isEqualTo(4);
      assertThat(clients.keyring.total("gaps")).isZero();
    }
  }

  @Test
  void aRecordThatIsReallyMissingAmongErasedOnesIsStillAGap() throws Exception {
    try (Clients own = Stores.clients()) {
      String whole = TestKafka.newTopic("whole", 1);
      String cut = TestKafka.newTopic("cut", 1);
      var writer = Stores.writer(own, store);
      for (String name : List.of("dee", "eve", "eve", "dee")) {
        Sending.result(writer.send(new ProducerRecord<>(whole, name, name)));
      }
      var stored = own.stored(whole);
      Sending.copies(own.rawProducer(), cut, List.of(stored.get(0), stored.get(2), stored.get(3)));
      Stores.erase(store, "eve");

      assertThat(
              own.values(
                  cut, "s4.person.store", store.url(), "s4.topic.aliases", cut + "=" + whole))
          .containsExactly("dee", "dee");
      assertThat(own.keyring.total("gaps")).isEqualTo(1);
    }
  }

  @Test
  void inStreamModeAnErasedRecordStillSynchronizesTheNext() {
    assertThat(Reading.toEnd(consumer(streamed)).values()).containsExactly("of bob", "of cyd");
  }

  @Test
  void behindAWrapperThatCopiesTheHeadersNoneBecomesATombstone() {
    assertThat(Reading.toEnd(consumer(topic, "value.deserializer", Copying.class)).values())
        .containsExactly("of bob", "of cyd");
  }

  public static final class Copying implements Deserializer<String> {
    private final S4Deserializer<String> ours = new S4Deserializer<>();

    @Override
    public void configure(Map<String, ?> configs, boolean isKey) {
      ours.configure(configs, isKey);
    }

    @Override
    public String deserialize(String from, byte[] data) {
      return ours.deserialize(from, data);
    }

    @Override
    public String deserialize(String from, Headers headers, byte[] data) {
      return ours.deserialize(from, new RecordHeaders(headers.toArray()), data);
    }

    @Override
    public void close() {
      ours.close();
    }
  }

  @Test
  void aConsumerThatCouldNotPassOverThemIsRefusedAtTheStart() {
    assertThatThrownBy(() -> consumer(topic, "interceptor.classes", null))
        .rootCause()
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("first in interceptor.classes");
    assertThatThrownBy(
            () ->
                new KafkaShareConsumer<>(
                    settings(
                        "interceptor.classes", null, "auto.offset.reset", null, "group.id", "g")))
        .rootCause()
        .hasMessageContaining("A share consumer cannot use s4.person.store");
  }

  @Test
  void whereThatCannotBeToldTheyFailAsErased() {
    Map<String, Object> bare = settings("interceptor.classes", null, "value.deserializer", null);
    var strings = new StringDeserializer();
    var consumer =
        clients.closeLater(new KafkaConsumer<>(bare, strings, new S4Deserializer<>(strings, bare)));

    Reading<String, String> reading = Reading.pastFailures(Reading.assign(consumer, topic));

    assertThat(reading.values()).containsExactly("of bob", "of cyd");
    assertThat(reading.failures().values()).hasSize(4).containsOnly(Reason.ERASED);
  }
}
