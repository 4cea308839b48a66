package io.s4sigma.it.serde;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.S4Serializer;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Kafka shows a client's settings to no instance, but our interceptors do. */
class ConflictingSettingsIT {
  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("conflict", 1);

  @Test
  void aProducerSendsNothingThatItsSettingsWouldHaveSealed() {
    var inCode = clients.producerSettings("s4.plain.topics", topic);
    var serializer = new S4Serializer<>(new StringSerializer(), inCode);
    var settings = clients.producerSettings("s4.plain.topics", "clicks");

    try (var producer = new KafkaProducer<>(settings, new StringSerializer(), serializer)) {
      assertThatThrownBy(() -> Sending.values(producer, topic, List.of("v")))
          .hasMessageContainingAll("misconfigured", "s4.plain.topics");
    }
    assertThat(clients.stored(topic)).isEmpty();
  }

  @Test
  void aConsumerTakesNothingThatItsSettingsWouldHaveRefused() {
    Sending.values(clients.producer("s4.bind", "none"), topic, List.of("v"));
    var lax = new S4Deserializer<>(new StringDeserializer(), clients.consumerSettings());

    assertThat(read(lax, "topic").failures()).isEqualTo(Map.of(0L, Reason.MISCONFIGURED));
    assertThat(read(lax, null).values()).containsExactly("v");
  }

  private Reading<String, String> read(S4Deserializer<String> instance, String bind) {
    var settings = clients.consumerSettings("s4.bind", bind);
    try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), instance)) {
      return Reading.pastFailures(Reading.assign(consumer, topic));
    }
  }
}
