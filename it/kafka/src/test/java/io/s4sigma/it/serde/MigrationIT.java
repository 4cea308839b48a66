package io.s4sigma.it.serde;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.config.ConfigException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class MigrationIT {
  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("migration", 1);

  @Test
  void acceptReadsAHalfMigratedTopicAndCountsThePlainRecords() {
    Producer<String, String> old = clients.plainProducer();
    Producer<String, String> migrated = clients.producer();
    Sending.values(old, topic, List.of("p0", ""));
    Sending.values(migrated, topic, List.of("e0"));
    Sending.values(old, topic, Arrays.asList("p1", null));
    Sending.values(migrated, topic, List.of("e1"));

    assertThat(clients.values(topic, "s4.plaintext", "accept"))
        .containsExactly("p0", "", "e0", "p1", null, "e1");
    assertThat(clients.keyring.total("plaintext-accepted")).isEqualTo(3);
    assertThat(clients.keyring.total("gaps")).isZero();
    var strict = Reading.pastFailures(clients.consumer(topic));
    assertThat(strict.values()).containsExactly("e0", null, "e1");
    assertThat(strict.failures()).containsOnlyKeys(0L, 1L, 3L).containsValue(Reason.NOT_ENCRYPTED);
  }

  @Test
  void aDamagedRecordThatStillHasTheMagicIsNeverTakenForPlaintext() {
    Sending.values(clients.producer(), topic, List.of("v"));
    byte[] record = clients.stored(topic).get(0).value();
    List<byte[]> damaged = new ArrayList<>();
    for (int at : new int[] {3, 4, 5, 30, record.length - 1}) {
      byte[] copy = record.clone();
      copy[at] ^= 0x40;
      damaged.add(copy);
    }
    damaged.add(Arrays.copyOf(record, 3));
    Sending.values(clients.rawProducer(), topic, damaged);

    var reading = Reading.pastFailures(clients.consumer(topic, "s4.plaintext", "accept"));
    assertThat(reading.values()).containsExactly("v");
    assertThat(reading.failures().values())
        .containsExactly(
            Reason.UNSUPPORTED_VERSION,
            Reason.MALFORMED,
            Reason.UNKNOWN_KEY,
            Reason.NOT_AUTHENTIC,
            Reason.NOT_AUTHENTIC,
            Reason.MALFORMED);
    assertThat(clients.keyring.total("plaintext-accepted")).isZero();
  }

  @Test
  void aReaderRefusesAcceptTogetherWithBind() {
    assertThatThrownBy(() -> clients.consumer(topic, "s4.plaintext", "accept", "s4.bind", "topic"))
        .rootCause()
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining("would defeat s4.bind");
  }
}
