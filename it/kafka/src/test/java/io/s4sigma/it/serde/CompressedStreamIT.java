package io.s4sigma.it.serde;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestDictionary;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TestKeyring;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4LookBack;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Stream mode in format 2, where a record of several blocks shrinks to less than a window. */
class CompressedStreamIT {
  private static final List<String> VALUES = TestDictionary.orders(0, 20);

  @AutoClose final Clients clients = new Clients(new TestKeyring(Secret.random(Format.V2, true)));

  final String topic = TestKafka.newTopic("compressed-stream", 1);
  final TopicPartition partition = new TopicPartition(topic, 0);

  @BeforeEach
  void write() {
    Sending.values(clients.producer("s4.sync.interval", 0), topic, VALUES);
    assertThat(clients.headers(topic).subList(1, VALUES.size()))
        .allMatch(
            header ->
                header.flags()
                    == (Layout.ORDERED | Layout.TOPIC | Layout.STREAM | Layout.COMPRESSED))
        .allMatch(header -> header.bodyBytes() == 2 * Layout.BLOCK_BYTES);
  }

  @Test
  void afterALookBackASeekToAnyOffsetMissesNothing() {
    for (int offset : new int[] {19, 10, 2, 1}) {
      Map<String, Object> settings = clients.consumerSettings();
      var values = new S4Deserializer<>(new StringDeserializer(), settings);
      try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), values);
          var lookBack = new S4LookBack(consumer, values, settings)) {
        Reading.assign(consumer, topic).seek(partition, offset);
        lookBack.synchronize(List.of(partition));
        assertThat(Reading.toEnd(consumer).values())
            .isEqualTo(VALUES.subList(offset, VALUES.size()));
      }
    }
    assertThat(clients.keyring.total("replays") + clients.keyring.total("gaps")).isZero();
  }

  @Test
  void withoutOneTwoRecordsFailOrAreSkipped() {
    var failing = clients.consumer(topic);
    failing.seek(partition, 5);
    Reading<String, String> reading = Reading.pastFailures(failing);
    assertThat(reading.failures())
        .isEqualTo(Map.of(5L, Reason.NOT_SYNCHRONIZED, 6L, Reason.NOT_SYNCHRONIZED));
    assertThat(reading.values()).isEqualTo(VALUES.subList(7, 20));

    var skipping = clients.consumer(topic, "s4.unsynchronized", "skip");
    skipping.seek(partition, 5);
    assertThat(Reading.toEnd(skipping).values()).isEqualTo(VALUES.subList(7, 20));
    assertThat(clients.keyring.total("records-skipped")).isEqualTo(2);
  }
}
