package io.s4sigma.it.serde;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4Serializer;
import java.util.Collections;
import java.util.List;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StreamModeIT {
  @AutoClose final Clients clients = new Clients();

  @ParameterizedTest(name = "{0}={1}")
  @CsvSource({
    "interceptor.classes, , needs a session for each partition",
    "transactional.id, t, aborted transaction",
    "enable.idempotence, false, needs idempotence",
    "acks, 1, needs idempotence",
    "retries, 0, needs idempotence"
  })
  void aProducerDoesNotStartWhereStreamModeIsUnsafe(String name, String value, String reason) {
    assertThatThrownBy(() -> clients.producer("s4.sync.interval", 0, name, value))
        .rootCause()
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void anInstanceThatWasPromisedIdempotenceAndHasNoneSendsNothing() {
    String topic = TestKafka.newTopic("promised", 1);
    try (var producer =
        new KafkaProducer<>(
            clients.producerSettings("acks", "1"),
            new StringSerializer(),
            new S4Serializer<>(
                new StringSerializer(), clients.producerSettings("s4.sync.interval", 0)))) {
      assertThatThrownBy(() -> Sending.values(producer, topic, List.of("v")))
          .hasMessageContaining("needs idempotence");
    }
    assertThat(clients.stored(topic)).isEmpty();
  }

  @ParameterizedTest(name = "interval {0}")
  @CsvSource({"1, WWWWWWW, 185", "3, W--W--W, 65", "0, W------, 65"})
  void theIntervalSaysWhichRecordsCarryAWindow(int interval, String windows, int overhead) {
    String topic = TestKafka.newTopic("interval", 1);
    Sending.values(
        clients.producer("s4.sync.interval", interval),
        topic,
        Collections.nCopies(7, "v".repeat(80)));

    assertThat(clients.headers(topic))
        .extracting(header -> header.has(Layout.WINDOW) ? "W" : "-")
        .containsExactly(windows.split("", 7));
    assertThat(clients.stored(topic).get(1).value()).hasSize(80 + overhead);
  }
}
