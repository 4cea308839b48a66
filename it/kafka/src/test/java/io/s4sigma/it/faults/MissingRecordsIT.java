package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.numbered;
import static io.s4sigma.it.support.Sending.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4LookBack;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Records that Kafka itself takes away, or that are damaged. */
class MissingRecordsIT {
  private static final List<String> VALUES = numbered("v", 20);

  @AutoClose final Clients clients = new Clients();

  @Test
  void whatCompactionLeavesIsReadable() {
    String topic =
        TestKafka.newTopic(
            "compacted",
            1,
            Map.of(
                "cleanup.policy", "compact", "segment.ms", "1", "min.cleanable.dirty.ratio", "0"));
    Producer<String, String> producer = clients.producer();
    Map<String, String> table = new HashMap<>();
    List<ProducerRecord<String, String>> records = new ArrayList<>();
    Random random = new Random(3);
    for (int n = 0; n < 200; n++) {
      records.add(
          new ProducerRecord<>(topic, "k" + random.nextInt(20), n % 4 == 0 ? null : "v" + n));
      table.put(records.get(n).key(), records.get(n).value());
    }
    Sending.all(producer, records);
    patiently()
        .pollInterval(Duration.ofMillis(200))
        .until(
            () -> {
              // The active segment is never cleaned.
              Sending.keyed(producer, topic, List.of("roll"));
              return clients.stored(topic).stream().filter(r -> r.offset() < 200).count() == 20;
            });

    Map<String, String> read = new HashMap<>();
    Reading.toEnd(clients.consumer(topic)).records().forEach(r -> read.put(r.key(), r.value()));
    table.put("roll", "roll");
    assertThat(read).isEqualTo(table).containsValue(null);
    long gaps = clients.keyring.total("gaps");
    assertThat(gaps).as("honest gaps").isPositive();

    // Offsets that are missing between two polls look like a seek, whoever took them out.
    clients.values(topic, "max.poll.records", 1);
    assertThat(clients.keyring.total("gaps")).isEqualTo(gaps);
  }

  @ParameterizedTest(name = "interval {0}")
  @CsvSource({"1, 0", "0, 2", "4, 1"})
  void deletingLeadingRecordsCostsOthersOnlyInStreamModeAndAtMostTwo(int interval, int lost) {
    String topic = TestKafka.newTopic("deleted", 1);
    TopicPartition partition = new TopicPartition(topic, 0);
    Sending.values(clients.producer("s4.sync.interval", interval), topic, VALUES);
    result(
        TestKafka.admin().deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(7))).all());

    var settings = clients.consumerSettings("s4.unsynchronized", "skip");
    var values = new S4Deserializer<>(new StringDeserializer(), settings);
    try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), values);
        var lookBack = new S4LookBack(consumer, values, settings)) {
      lookBack.synchronize(Reading.assign(consumer, topic).assignment());
      assertThat(Reading.toEnd(consumer).values()).isEqualTo(VALUES.subList(7 + lost, 20));
    }
    assertThat(clients.keyring.total("records-skipped")).isEqualTo(lost);
    assertThat(clients.keyring.total("gaps")).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic", "consumer"})
  void committedRecordsAreReadableAroundAbortedOnes(String protocol) {
    String topic = TestKafka.newTopic("aborted", 1);
    Producer<String, String> producer = clients.producer("transactional.id", topic);
    producer.initTransactions();
    for (String name : List.of("aborted", "first", "aborted", "second")) {
      producer.beginTransaction();
      Sending.keyed(producer, topic, numbered(name, 2));
      if (name.equals("aborted")) {
        producer.abortTransaction();
      } else {
        producer.commitTransaction();
      }
    }
    var consumer =
        clients.consumer(
            topic,
            "isolation.level",
            "read_committed",
            "group.protocol",
            protocol,
            "group.id",
            topic);
    List<String> read = new ArrayList<>();
    patiently().until(() -> read.addAll(Reading.toEnd(consumer).values()) && read.size() >= 4);

    assertThat(read).containsExactly("first0", "first1", "second0", "second1");
    assertThat(clients.values(topic)).hasSize(8);
  }

  @ParameterizedTest(name = "interval {0}, {1}")
  @CsvSource({"1, classic, 0", "1, consumer, 0", "0, classic, 2", "0, consumer, 2"})
  void aCorruptRecordGivesItsOffsetAndASeekPastItGoesOn(int interval, String protocol, int lost) {
    String source = TestKafka.newTopic("sound", 1);
    String topic = TestKafka.newTopic("corrupt", 1);
    Sending.values(
        clients.producer("s4.sync.interval", interval, "s4.bind", "none"), source, VALUES);
    var stored = clients.stored(source);
    byte[] victim = stored.get(10).value();
    victim[Header.parse(victim).bodyAt()] ^= 1;
    Sending.copies(clients.rawProducer(), topic, stored);

    var reading =
        Reading.pastFailures(
            clients.consumer(
                topic, "s4.unsynchronized", "skip", "group.protocol", protocol, "group.id", topic));
    List<String> expected = new ArrayList<>(VALUES);
    expected.subList(10, 11 + lost).clear();
    assertThat(reading.failures()).containsExactly(entry(10L, Reason.NOT_AUTHENTIC));
    assertThat(reading.values()).isEqualTo(expected);
    assertThat(clients.keyring.total("records-skipped")).isEqualTo(lost);
    assertThat(clients.keyring.total("gaps") + clients.keyring.total("replays")).isZero();
  }
}
