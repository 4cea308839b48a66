package io.s4sigma.it.serde;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.List;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BindIT {
  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("bound", 1);

  private void write(String to, String bind) {
    Sending.all(
        clients.<String>producer(
            "s4.bind", bind,
            "key.serializer", S4KeySerializer.class.getName(),
            "s4.record.key.serializer", StringSerializer.class.getName()),
        List.of(
            new ProducerRecord<>(to, "alice", "10"),
            new ProducerRecord<>(to, "bob", null),
            new ProducerRecord<>(to, null, "20"),
            new ProducerRecord<>(to, "", "30")));
  }

  private Reading<String, String> read(String from, Object... changes) {
    var settings =
        clients.consumerSettings(
            "key.deserializer", S4KeyDeserializer.class.getName(),
            "s4.record.key.deserializer", StringDeserializer.class.getName());
    try (var consumer = new KafkaConsumer<String, String>(Clients.with(settings, changes))) {
      return Reading.pastFailures(Reading.assign(consumer, from));
    }
  }

  private String mirror() {
    String mirror = TestKafka.newTopic("east." + topic, 1);
    Sending.copies(clients.rawProducer(), mirror, clients.stored(topic));
    return mirror;
  }

  private static void assertRefused(Reading<?, ?> reading, Long... offsets) {
    assertThat(reading.failures()).containsOnlyKeys(offsets);
    assertThat(reading.failures().values()).containsOnly(Reason.NOT_AUTHENTIC);
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic", "consumer"})
  void readersFollowTheRecordsFlags(String protocol) {
    write(topic, "topic,key");
    for (String bind : List.of("", "topic,key")) {
      var reading =
          read(
              topic,
              "s4.bind",
              bind,
              "group.protocol",
              protocol,
              "group.id",
              topic,
              "enable.auto.commit",
              false);
      assertThat(reading.values()).containsExactly("10", null, "20", "30");
    }
  }

  @Test
  void aValueUnderAnotherKeyIsRefused() {
    write(topic, "key");
    var stored = clients.stored(topic);
    Sending.all(
        clients.rawProducer(),
        List.of(
            new ProducerRecord<>(topic, "bob".getBytes(UTF_8), stored.get(0).value()),
            // A tombstone's key must not pass for that of the next record.
            new ProducerRecord<>(topic, "alice".getBytes(UTF_8), null),
            new ProducerRecord<>(topic, null, stored.get(0).value()),
            new ProducerRecord<>(topic, new byte[0], stored.get(2).value()),
            new ProducerRecord<>(topic, null, stored.get(3).value())));

    assertRefused(read(topic), 4L, 6L, 7L, 8L);
  }

  @Test
  void aReaderThatCannotSeeKeysRefusesValuesBoundToThem() {
    write(topic, "key");
    assertRefused(Reading.pastFailures(clients.consumer(topic)), 0L, 2L, 3L);
  }

  @Test
  void aValueInAnotherTopicIsRefusedUnlessAnAliasNamesTheFirst() {
    write(topic, "topic");
    String mirror = mirror();
    write(mirror, "topic");

    assertRefused(read(mirror), 0L, 2L, 3L);
    assertRefused(read(mirror, "s4.topic.aliases", mirror + "=another"), 0L, 2L, 3L);
    assertThat(read(mirror, "s4.bind", "topic", "s4.topic.aliases", mirror + "=" + topic).values())
        .containsExactly("10", null, "20", "30", "10", null, "20", "30");
  }

  @Test
  void anUnboundValueOpensAnywhereUnlessTheReaderIsSetToBind() {
    write(topic, "none");
    String mirror = mirror();

    assertThat(read(mirror).values()).containsExactly("10", null, "20", "30");
    assertRefused(read(topic, "s4.bind", "topic"), 0L, 2L, 3L);
    assertRefused(read(topic, "s4.bind", "key"), 0L, 2L, 3L);
  }
}
