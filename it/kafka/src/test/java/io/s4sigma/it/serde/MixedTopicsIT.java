package io.s4sigma.it.serde;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.S4Serializer;
import io.s4sigma.local.broker.Topics;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.kafka.support.serializer.DelegatingByTopicSerializer;

/** One client on encrypted topics, plain ones and copies. */
class MixedTopicsIT {
  private static final List<String> VALUES = Sending.numbered("v", 400);

  @AutoClose final Clients clients = new Clients();
  final String orders = TestKafka.newTopic("orders", 1);
  final String clicks = TestKafka.newTopic("clicks", 3);

  @Test
  void aPlainTopicLeavesTheOthersSealedAndUnforgeable() {
    sendToBoth(clients.producer("s4.plain.topics", "clicks-*", "batch.size", 512));
    Sending.values(clients.plainProducer(), orders, List.of("forged"));

    assertThat(clients.values(clicks, "s4.plain.topics", "clicks-*")).hasSameElementsAs(VALUES);
    var reading = Reading.pastFailures(clients.consumer(orders, "s4.plain.topics", "clicks-*"));
    assertThat(reading.values()).isEqualTo(VALUES);
    assertThat(reading.failures()).isEqualTo(Map.of(400L, Reason.NOT_ENCRYPTED));
  }

  @Test
  void aSerializerMayDelegateToOursByTopic() {
    sendToBoth(
        clients.producer(
            "batch.size",
            512,
            "value.serializer",
            DelegatingByTopicSerializer.class.getName(),
            DelegatingByTopicSerializer.VALUE_SERIALIZATION_TOPIC_CONFIG,
            orders + ":" + S4Serializer.class.getName(),
            DelegatingByTopicSerializer.VALUE_SERIALIZATION_TOPIC_DEFAULT,
            StringSerializer.class.getName()));

    assertThat(clients.values(orders)).isEqualTo(VALUES);
  }

  private void sendToBoth(Producer<String, String> producer) {
    Sending.values(producer, orders, VALUES);
    var unkeyed = VALUES.stream().map(v -> new ProducerRecord<String, String>(clicks, v)).toList();

    assertThat(Sending.all(producer, unkeyed))
        .extracting(RecordMetadata::partition)
        .contains(0, 1, 2);
    assertThat(clients.stored(clicks))
        .extracting(record -> new String(record.value(), UTF_8))
        .hasSameElementsAs(VALUES);
    assertThat(clients.headers(orders)).allMatch(header -> header.has(Layout.ORDERED));
  }

  @Test
  void recordsThatAreMissingAreAGapInAMirrorButNotAmongDeadLetters() {
    Sending.values(clients.producer(), orders, VALUES);
    var stored = clients.stored(orders);
    var some = List.of(stored.get(0), stored.get(7));

    for (String copy : List.of(orders + "-dlt", "east." + orders)) {
      assertThat(clients.keyring.total("gaps")).isZero();
      Topics.create(TestKafka.admin(), copy, 1, Map.of());
      Sending.copies(clients.rawProducer(), copy, some);
      assertThat(clients.values(copy)).containsExactly("v0", "v7");
    }
    assertThat(clients.keyring.total("gaps")).isOne();
  }
}
