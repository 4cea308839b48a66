package io.s4sigma.it.serde;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.FlakyProvider;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4LookBack;
import io.s4sigma.kafka.S4UnsynchronizedException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LookBackIT {
  private static final List<String> VALUES = numbered("v", 30);

  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("lookback", 1);
  final TopicPartition partition = new TopicPartition(topic, 0);
  final Producer<String, String> producer = clients.producer("s4.sync.interval", 0);
  KafkaConsumer<String, String> consumer;
  S4LookBack lookBack;

  private void connect(Object... changes) {
    Map<String, Object> settings = clients.consumerSettings(changes);
    var values = new S4Deserializer<>(new StringDeserializer(), settings);
    consumer = clients.closeLater(new KafkaConsumer<>(settings, new StringDeserializer(), values));
    lookBack = clients.closeLater(new S4LookBack(consumer, values, settings));
    consumer.assign(List.of(partition));
  }

  private Reading<String, String> readFrom(long offset) {
    consumer.seek(partition, offset);
    lookBack.synchronize(List.of(partition));
    assertThat(consumer.position(partition)).isEqualTo(offset);
    return Reading.pastFailures(consumer);
  }

  /** The example in docs/guides/stream-mode.md. */
  private static void consume(
      Map<String, Object> settings, String topic, List<String> out, int wanted) {
    var values = new S4Deserializer<>(new StringDeserializer(), settings);
    try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), values);
        var lookBack = new S4LookBack(consumer, values, settings)) {
      consumer.subscribe(List.of(topic), lookBack);
      patiently()
          .until(
              () -> {
                consumer.poll(Duration.ofSeconds(1)).forEach(record -> out.add(record.value()));
                return out.size() >= wanted;
              });
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic", "consumer"})
  void aGroupMissesNothingAcrossRestarts(String protocol) {
    Sending.values(producer, topic, VALUES);
    var settings =
        clients.consumerSettings(
            "group.id", topic, "group.protocol", protocol, "max.poll.records", 1);
    List<String> read = new ArrayList<>();
    for (int wanted : new int[] {1, 11, 30}) {
      consume(settings, topic, read, wanted);
    }
    assertThat(read).isEqualTo(VALUES);
  }

  @Test
  void aSeekToAnyOffsetMissesNothingOfInterleavedSessions() {
    Producer<String, String> second = clients.producer("s4.sync.interval", 0);
    for (int n = 0; n < VALUES.size(); n++) {
      Sending.values(n % 3 == 0 ? second : producer, topic, List.of(VALUES.get(n)));
    }
    connect();
    for (int offset = VALUES.size(); offset >= 0; offset--) {
      assertThat(readFrom(offset).values()).isEqualTo(VALUES.subList(offset, VALUES.size()));
    }
    assertThat(clients.keyring.total("replays") + clients.keyring.total("gaps")).isZero();
  }

  @Test
  void itWaitsOutAKeyProviderThatIsBrieflyDown() {
    Sending.values(producer, topic, VALUES);
    connect(
        "s4.keyring.path",
        null,
        "s4.keyring.reload.ms",
        600_000,
        "s4.lookback.records",
        2,
        "s4.key.provider",
        FlakyProvider.class,
        "s4.key.provider.path",
        clients.keyring.path(),
        "s4.key.provider.failures",
        3);

    assertThat(readFrom(10).values()).isEqualTo(VALUES.subList(10, VALUES.size()));
  }

  @Test
  void aConsumerThatStartsAtTheEndReadsTheNextRecord() {
    Sending.values(producer, topic, VALUES);
    connect("auto.offset.reset", "latest");
    lookBack.synchronize(consumer.assignment());
    Sending.values(producer, topic, List.of("next"));

    assertThat(Reading.toEnd(consumer).values()).containsExactly("next");
  }

  @Test
  void aRecordThatHasFailedIsReadAfterALookBack() {
    Sending.values(producer, topic, VALUES);
    connect();
    consumer.seek(partition, 10);
    assertThatThrownBy(() -> consumer.poll(Duration.ofMinutes(1)))
        .hasCauseInstanceOf(S4UnsynchronizedException.class);
    lookBack.synchronize(List.of(partition));

    assertThat(Reading.toEnd(consumer).values()).isEqualTo(VALUES.subList(10, 30));
  }

  @Test
  void pastItsBoundARecordIsUnsynchronizedAsBefore() {
    Sending.values(producer, topic, VALUES.subList(0, 5));
    Sending.values(clients.producer(), topic, numbered("other", 10));
    Sending.values(producer, topic, VALUES.subList(5, 10));

    connect("s4.lookback.records", 10);
    assertThat(readFrom(15).failures()).containsOnlyKeys(15L, 16L);
    connect("s4.lookback.records", 12);
    assertThat(readFrom(15).values()).isEqualTo(VALUES.subList(5, 10));
  }

  @Test
  void badRecordsBeforeThePositionAreNeitherReportedNorCounted() {
    Sending.values(producer, topic, VALUES.subList(0, 5));
    Sending.values(clients.plainProducer(), topic, Arrays.asList("plain", null));
    Sending.values(producer, topic, VALUES.subList(5, 10));
    connect();

    assertThat(readFrom(7).values()).isEqualTo(VALUES.subList(5, 10));
    assertThat(clients.keyring.total("failures-not-encrypted")).isZero();
    assertThat(clients.keyring.total("records-opened")).isEqualTo(5);
  }
}
