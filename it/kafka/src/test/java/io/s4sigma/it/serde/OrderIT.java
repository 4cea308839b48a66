package io.s4sigma.it.serde;

import static io.s4sigma.it.support.Sending.numbered;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.LogCapture;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.broker.Topics;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The log of a lying broker is made by storing a session's records again, in another order. */
class OrderIT {
  private static final List<String> VALUES = numbered("v", 70);

  @AutoClose final Clients clients = new Clients();
  @AutoClose final LogCapture log = LogCapture.warnings();
  final String honest = TestKafka.newTopic("honest", 1);

  @BeforeEach
  void writeASession() {
    Sending.values(clients.producer(), honest, VALUES);
  }

  private String rearranged(String order) {
    String topic = mirror(1);
    var stored = clients.stored(honest);
    Sending.copies(clients.rawProducer(), topic, numbers(order).map(stored::get).toList());
    return topic;
  }

  private String mirror(int partitions) {
    String topic = TestKafka.uniqueName("rearranged") + "." + honest;
    Topics.create(TestKafka.admin(), topic, partitions, Map.of());
    return topic;
  }

  private static Stream<Integer> numbers(String order) {
    return Arrays.stream(order.split(" ", -1)).map(Integer::valueOf);
  }

  private void assertFindings(long gaps, long replays, long swaps) {
    assertThat(Stream.of("gaps", "replays", "swaps").map(clients.keyring::total))
        .containsExactly(gaps, replays, swaps);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "0 1 2 3, 0, 0, 0",
    "0 1 4 5, 1, 0, 0",
    "0 1 2 1 3, 0, 1, 0",
    "0 1 1 2, 0, 1, 0",
    "0 2 1 3, 1, 0, 1",
    "0 69 1, 1, 1, 0",
    // A session's first and last records can go unnoticed.
    "3 4 5, 0, 0, 0"
  })
  void disorderIsCountedAndLoggedAndEveryRecordIsDelivered(
      String order, int gaps, int replays, int swaps) {
    assertThat(clients.values(rearranged(order)))
        .isEqualTo(numbers(order).map(VALUES::get).toList());
    assertFindings(gaps, replays, swaps);
    assertThat(log.lines()).hasSize(gaps + replays + swaps);
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic", "consumer"})
  void disorderShowsBetweenPollsTooAndTheLogIsRateLimited(String protocol) {
    String topic = rearranged("0 2 4 6 8 10 12 14 16 18 20 20");
    clients.values(topic, "max.poll.records", 1, "group.protocol", protocol, "group.id", topic);

    assertFindings(10, 1, 0);
    assertThat(log.lines()).hasSizeBetween(3, 6);
    assertThat(log.lines().get(0)).contains("A gap in " + topic + "-0 at offset 1");
  }

  @Test
  void ignoreEndsTheReports() {
    assertThat(clients.values(rearranged("0 2 1 1"), "s4.order", "ignore")).hasSize(4);
    assertFindings(0, 0, 0);
    assertThat(log.lines()).isEmpty();
  }

  @Test
  void aRecordCopiedToAnotherPartitionIsAReplay() {
    String topic = mirror(2);
    byte[] value = clients.stored(honest).get(0).value();
    Sending.all(
        clients.rawProducer(),
        List.of(
            new ProducerRecord<>(topic, 0, null, value),
            new ProducerRecord<>(topic, 1, null, value)));

    assertThat(clients.values(topic)).containsExactly("v0", "v0");
    assertFindings(0, 1, 0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic", "consumer"})
  void theConsumersOwnSeeksRaiseNoAlarm(String protocol) {
    var consumer =
        clients.consumer(
            honest, "max.poll.records", 4, "group.protocol", protocol, "group.id", honest);
    for (int offset : new Random(2).ints(40, 0, VALUES.size()).toArray()) {
      consumer.seek(new TopicPartition(honest, 0), offset);
      assertThat(consumer.poll(Duration.ofMinutes(1))).isNotEmpty();
    }
    assertFindings(0, 0, 0);
  }

  @Test
  void aSeekExcusesNoMoreRecordsThanTheOffsetsThatItPassed() {
    String topic = rearranged("0 1 2 3 9");
    var consumer = clients.consumer(topic, "max.poll.records", 1);
    assertThat(consumer.poll(Duration.ofMinutes(1))).hasSize(1);
    consumer.seek(new TopicPartition(topic, 0), 4);

    assertThat(Reading.toEnd(consumer).values()).containsExactly("v9");
    assertFindings(1, 0, 0);
  }
}
