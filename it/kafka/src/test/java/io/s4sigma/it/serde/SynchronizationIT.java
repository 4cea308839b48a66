package io.s4sigma.it.serde;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.S4UnsynchronizedException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SynchronizationIT {
  /** Around the ends of the blocks, and of the window. */
  private static final int[] SIZES = {0, 0, 0, 1, 31, 32, 63, 64, 0, 95, 96, 5, 127, 128, 2, 3000};

  private static final int RECORDS = 36;

  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("sync", 1);
  final TopicPartition partition = new TopicPartition(topic, 0);
  final List<String> values = new ArrayList<>();

  /** Writes so that the offsets go to the producers in turn. */
  private void write(int interval, int producers) {
    List<Producer<String, String>> all =
        Stream.<Producer<String, String>>generate(
                () -> clients.producer("s4.sync.interval", interval))
            .limit(producers)
            .toList();
    for (int n = 0; n < RECORDS; n++) {
      values.add(Character.toString('A' + n).repeat(SIZES[n / producers % SIZES.length]));
      Sending.values(all.get(n % producers), topic, List.of(values.get(n)));
    }
  }

  /** Joins at each offset with a deserializer that has seen nothing. */
  private void joinEverywhere(BiConsumer<Integer, Reading<String, String>> check) {
    for (int start = 0; start < RECORDS; start++) {
      try (var consumer = new KafkaConsumer<String, String>(clients.consumerSettings())) {
        consumer.assign(List.of(partition));
        consumer.seek(partition, start);
        Reading<String, String> reading = Reading.pastFailures(consumer);
        assertThat(reading.records().size() + reading.failures().size()).isEqualTo(RECORDS - start);
        assertRight(reading.records());
        check.accept(start, reading);
      }
    }
  }

  private void assertRight(Iterable<ConsumerRecord<String, String>> records) {
    records.forEach(r -> assertThat(r.value()).isEqualTo(values.get((int) r.offset())));
  }

  @Test
  void byDefaultAConsumerReadsTheFirstRecordWhereverItStarts() {
    write(1, 2);
    joinEverywhere((start, reading) -> assertThat(reading.failures()).isEmpty());
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic", "consumer"})
  void byDefaultAConsumerReadsTheFirstRecordAfterAnySeek(String protocol) {
    write(1, 1);
    var consumer =
        clients.consumer(
            topic, "group.protocol", protocol, "group.id", topic, "max.poll.records", 1);
    for (int offset : new Random(1).ints(20, 0, RECORDS).toArray()) {
      consumer.seek(partition, offset);
      var poll = patiently().until(() -> consumer.poll(Duration.ofSeconds(1)), p -> !p.isEmpty());
      assertThat(poll).extracting(ConsumerRecord::offset).containsExactly((long) offset);
      assertRight(poll);
    }
  }

  @ParameterizedTest(name = "interval {0}, {1} producers")
  @CsvSource({"0, 1", "0, 3", "5, 2"})
  void inStreamModeAConsumerMissesAtMostTheFirstTwoRecordsOfEachSession(
      int interval, int producers) {
    write(interval, producers);
    Set<Integer> missed = new HashSet<>();
    joinEverywhere(
        (start, reading) -> {
          reading
              .failures()
              .forEach(
                  (offset, reason) -> {
                    assertThat(reason).isEqualTo(Reason.NOT_SYNCHRONIZED);
                    assertThat(offset).isLessThan(start + 2L * producers);
                    assertThat(interval == 0 || offset / producers % interval != 0).isTrue();
                  });
          missed.add(reading.failures().size());
        });
    assertThat(missed).as("the bound is reached").contains(0, 2 * producers);
  }

  @Test
  void anUnsynchronizedRecordFailsWithItsOwnExceptionUntilTheConsumerMovesOn() {
    write(0, 1);
    var consumer = clients.consumer(topic);
    consumer.seek(partition, 1);
    for (int attempt = 0; attempt < 3; attempt++) {
      assertThatThrownBy(() -> consumer.poll(Duration.ofMinutes(1)))
          .isInstanceOfSatisfying(
              RecordDeserializationException.class, e -> assertThat(e.offset()).isOne())
          .hasCauseInstanceOf(S4UnsynchronizedException.class);
    }
    assertThat(Reading.pastFailures(consumer).failures()).containsOnlyKeys(1L, 2L);
  }
}
