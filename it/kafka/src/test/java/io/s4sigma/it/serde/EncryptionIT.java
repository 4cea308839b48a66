package io.s4sigma.it.serde;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4SerializationException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.LongSerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EncryptionIT {
  private static final String MARKER = "card-4111111111111111";

  @AutoClose final Clients clients = new Clients();

  @ParameterizedTest
  @ValueSource(strings = {"none", "gzip", "snappy", "lz4", "zstd"})
  void valuesComeBackEqualAndNeverReachTheDisk(String compression) {
    String topic = TestKafka.newTopic("disk", 3);
    List<String> values =
        IntStream.range(0, 300).mapToObj(n -> MARKER + " żółć " + "x".repeat(n)).toList();
    Sending.all(
        clients.<String>producer("compression.type", compression),
        values.stream().map(v -> new ProducerRecord<>(topic, "key-" + v.length(), v)).toList());

    assertThat(clients.values(topic)).containsExactlyInAnyOrderElementsOf(values);
    assertThat(TestKafka.diskContains(topic, MARKER)).isFalse();
    assertThat(TestKafka.diskContains(topic, "key-100")).as("the scan sees a key").isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 0})
  void nullStaysNullAndEmptyStaysEmpty(int interval) {
    String topic = TestKafka.newTopic("empty", 1);
    List<String> values = Arrays.asList("a", null, "", null, "b");
    Sending.values(clients.producer("s4.sync.interval", interval), topic, values);

    assertThat(clients.values(topic)).isEqualTo(values);
    assertThat(clients.stored(topic))
        .extracting(record -> record.value() == null)
        .containsExactly(false, true, false, true, false);
    assertThat(clients.keyring.total("gaps")).isZero();
  }

  @Test
  void aSendWhoseSerializerFailsStoresNothing() {
    String topic = TestKafka.newTopic("failed", 1);
    Producer<String, String> producer = clients.producer("s4.serializer", LongSerializer.class);

    assertThatThrownBy(() -> Sending.values(producer, topic, List.of(MARKER)))
        .isInstanceOf(S4SerializationException.class);
    assertThat(clients.stored(topic)).isEmpty();
  }

  @Test
  void aProducerDoesNotStartWithTheInterceptorAlone() {
    assertThatThrownBy(() -> clients.producer("value.serializer", StringSerializer.class))
        .rootCause()
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("would send plaintext");
  }
}
