package io.s4sigma.it.serde;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.LogCapture;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TestKeyring;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4LookBack;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class TraceLogIT {
  private static final String PLAINTEXT = "card-4111111111111111";

  @AutoClose final Clients clients = new Clients();

  @Test
  void noKeyIsLoggedAtTraceAndOnlyKafkasProducerLogsPlaintext() throws IOException {
    String topic = TestKafka.newTopic("trace", 1);
    List<String> lines;
    try (var log =
        new LogCapture(
            Level.TRACE, "io.s4sigma", "org.apache.kafka.clients", "org.apache.kafka.common")) {
      useEveryClient(topic);
      lines = log.lines();
    }

    for (String client : List.of("Producer", "Consumer", "AdminClient")) {
      assertThat(lines)
          .as("Kafka's dump")
          .anyMatch(line -> line.contains(client + "Config values"));
    }
    for (Secret secret : clients.keyring.secrets()) {
      byte[] bytes = Base64.getDecoder().decode(secret.reveal());
      for (String form :
          List.of(secret.reveal(), HexFormat.of().formatHex(bytes), Arrays.toString(bytes))) {
        assertThat(lines.stream().filter(line -> line.contains(form.substring(1, 21)))).isEmpty();
      }
    }
    assertThat(lines.stream().filter(line -> line.contains(PLAINTEXT)))
        .isNotEmpty()
        .allMatch(line -> line.startsWith("TRACE " + KafkaProducer.class.getName() + " "));
  }

  /** Sends, rotates, looks back and fails, with the keyring as a file and as a setting. */
  private void useEveryClient(String topic) throws IOException {
    TestKeyring keyring = clients.keyring;
    Producer<String, String> producer = clients.producer("s4.sync.interval", 0);
    var records = Collections.nCopies(5, new ProducerRecord<>(topic, "k", PLAINTEXT));
    Sending.all(producer, records);
    Secret next = Secret.random();
    keyring.add(next);
    keyring.activate(next);
    patiently().until(() -> keyring.metric("writing-key-id").equals(next.toKey().toString()));
    Sending.all(producer, records);
    String text = Files.readString(keyring.path());
    Sending.all(clients.<String>producer("s4.keyring.path", null, "s4.keyring", text), records);
    Sending.values(clients.plainProducer(), topic, List.of("plain"));

    for (String protocol : List.of("classic", "consumer")) {
      var settings = clients.consumerSettings("group.protocol", protocol, "group.id", topic);
      var values = new S4Deserializer<>(new StringDeserializer(), settings);
      try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), values);
          var lookBack = new S4LookBack(consumer, values, settings)) {
        Reading.assign(consumer, topic).seek(new TopicPartition(topic, 0), 3);
        lookBack.synchronize(consumer.assignment());
        assertThat(Reading.pastFailures(consumer).values()).hasSize(12);
      }
    }
    Files.writeString(keyring.path(), text.replace(" write ", " "));
    patiently().until(() -> keyring.total("reload-failures") > 1);
  }
}
