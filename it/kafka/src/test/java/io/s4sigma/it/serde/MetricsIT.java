package io.s4sigma.it.serde;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TestKeyring;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class MetricsIT {
  @AutoClose final Clients clients = new Clients();
  final TestKeyring keyring = clients.keyring;

  @Test
  void jmxShowsWhatAllClientsOfAKeyringDid() {
    long start = System.currentTimeMillis();
    String topic = TestKafka.newTopic("metrics", 1);
    Sending.values(clients.producer(), topic, Arrays.asList("12345", null, "123"));
    Sending.values(clients.producer("interceptor.classes", null), topic, List.of("12"));
    Sending.values(clients.plainProducer(), topic, List.of("plain"));
    Reading.pastFailures(clients.consumer(topic));

    assertThat(Stream.of("records-sealed", "records-opened").map(keyring::total)).containsOnly(3L);
    assertThat(Stream.of("bytes-sealed", "bytes-opened").map(keyring::total)).containsOnly(10L);
    assertThat(keyring.total("records-unordered")).isOne();
    // Kafka deserializes a failing record more than once.
    assertThat(keyring.total("failures-not-encrypted")).isBetween(1L, 3L);
    assertThat(keyring.total("failures-not-authentic")).isZero();
    assertThat(keyring.metric("writer-sessions")).isEqualTo(2L);
    assertThat(keyring.metric("reader-sessions")).isEqualTo(2L);
    assertThat(keyring.metric("writing-key-id")).isEqualTo(keyring.writing().toKey().toString());
    patiently().until(() -> (Long) keyring.metric("last-reload-ms") > start);
  }

  @Test
  void aBrokenKeyringIsCountedWhileTheLastGoodOneWorksOn() throws IOException {
    String topic = TestKafka.newTopic("broken", 1);
    Producer<String, String> producer = clients.producer();
    var consumer = clients.consumer(topic);
    Files.writeString(keyring.path(), "s4-keyring 1\n");
    patiently().until(() -> keyring.total("reload-failures") > 0);
    Sending.values(producer, topic, List.of("v"));

    assertThat(Reading.toEnd(consumer).values()).containsExactly("v");
  }
}
