package io.s4sigma.it.serde;

import static io.s4sigma.it.support.Sending.numbered;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4ConsumerInterceptor;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4Serde;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.KafkaShareConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SkipIT {
  private static final List<String> VALUES = numbered("v", 20);

  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("skip", 1);
  final TopicPartition partition = new TopicPartition(topic, 0);

  public static final class Other implements ConsumerInterceptor<String, String> {
    @Override
    public ConsumerRecords<String, String> onConsume(ConsumerRecords<String, String> records) {
      return records;
    }

    @Override
    public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
  }

  @ParameterizedTest(name = "{0}, {1} records a poll")
  @CsvSource({"classic, 1", "classic, 500", "consumer, 1", "consumer, 500"})
  void unsynchronizedRecordsAreLeftOutAndCountedButTombstonesStay(String protocol, int poll) {
    List<String> values = new ArrayList<>(VALUES);
    values.add(6, null);
    Sending.values(clients.producer("s4.sync.interval", 0), topic, values);
    var consumer =
        clients.consumer(
            topic,
            "s4.unsynchronized",
            "skip",
            "group.protocol",
            protocol,
            "group.id",
            topic,
            "max.poll.records",
            poll);
    consumer.seek(partition, 5);

    List<String> expected = new ArrayList<>(VALUES.subList(7, 20));
    expected.add(0, null);
    assertThat(Reading.toEnd(consumer).values()).isEqualTo(expected);
    assertThat(clients.keyring.total("records-skipped")).isEqualTo(2);
    assertThat(clients.keyring.total("gaps")).isZero();
  }

  @Test
  void aPollOfSkippedRecordsAloneStillGivesTheOffsetToCommit() {
    Sending.values(clients.producer("s4.sync.interval", 0), topic, VALUES);
    var consumer = clients.consumer(topic, "s4.unsynchronized", "skip");
    consumer.seek(partition, 18);

    ConsumerRecords<String, String> poll = consumer.poll(Duration.ofMinutes(1));
    assertThat(poll).isEmpty();
    assertThat(poll.nextOffsets().get(partition).offset()).isEqualTo(20);
  }

  @Test
  void skipIsRefusedWhereNobodyWouldTakeTheRecordOutFirst() {
    var skip = clients.consumerSettings("s4.unsynchronized", "skip");
    for (var interceptors : List.of(List.of(), List.of(Other.class, S4ConsumerInterceptor.class))) {
      assertThatThrownBy(
              () -> new KafkaConsumer<>(Clients.with(skip, "interceptor.classes", interceptors)))
          .rootCause()
          .hasMessageContaining("first in interceptor.classes");
    }
    var share =
        Clients.with(
            skip, "group.id", topic, "auto.offset.reset", null, "interceptor.classes", null);
    assertThatThrownBy(() -> new KafkaShareConsumer<>(share))
        .rootCause()
        .hasMessageContaining("s4.unsynchronized=fail");
    assertThatThrownBy(() -> new S4Serde<>(Serdes.String(), skip))
        .hasMessageContaining("cannot skip");
  }

  @Test
  void anInstanceThatWasPromisedAnInterceptorAndHasNoneFailsInsteadOfGivingNull() {
    Sending.values(clients.producer("s4.sync.interval", 0), topic, VALUES);
    var promised = clients.consumerSettings("s4.unsynchronized", "skip");
    try (var consumer =
        new KafkaConsumer<>(
            clients.consumerSettings("interceptor.classes", null),
            new StringDeserializer(),
            new S4Deserializer<>(new StringDeserializer(), promised))) {
      Reading.assign(consumer, topic).seek(partition, 5);
      Reading<String, String> reading = Reading.pastFailures(consumer);
      assertThat(reading.failures()).containsOnlyKeys(5L, 6L);
      assertThat(reading.values()).isEqualTo(VALUES.subList(7, 20));
    }
  }
}
