package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.result;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ThreeBrokersIT {
  private static final long SEED = Long.getLong("soak.seed", 1);
  private static final long RECORDS = Long.parseLong(System.getProperty("soak.records", "1000000"));

  @AutoClose static EmbeddedKafka kafka;

  @AutoClose final Clients clients = new Clients(kafka.clientSettings());

  @BeforeAll
  static void start() {
    kafka = EmbeddedKafka.builder().nodes(3).start();
  }

  /** Does something while a node is down. */
  private static void without(int node, Runnable action) {
    kafka.stopNode(node);
    try {
      action.run();
    } finally {
      kafka.startNode(node);
      Soak.awaitReplicas(kafka);
    }
  }

  private static int leader(Traffic traffic) {
    return traffic.loads.element().producer().partitionsFor(traffic.topic).stream()
        .filter(partition -> partition.partition() == 0 && partition.leader() != null)
        .mapToInt(partition -> partition.leader().id())
        .findAny()
        .orElse(-1);
  }

  @Test
  void aChangeOfLeaderLosesNothing() {
    List<Traffic> both = BothModes.on(kafka, clients, Map.of());
    both.forEach(traffic -> traffic.start(4));
    int old = leader(both.get(1));
    without(
        old,
        () -> {
          patiently().until(() -> leader(both.get(1)), now -> now != old && now != -1);
          both.forEach(Traffic::flow);
        });

    both.forEach(Traffic::flow);
    both.forEach(Traffic::finish);
  }

  @Test
  void retriesNeitherRepeatNorReorderRecords() {
    List<Traffic> both = BothModes.on(kafka, clients, Map.of("min.insync.replicas", "3"));
    both.forEach(traffic -> traffic.start(4));
    without(
        2,
        () -> {
          for (Traffic traffic : both) {
            Producer<?, ?> producer = traffic.loads.element().producer();
            patiently().until(() -> Sending.metric(producer, "record-retry-total") > 50);
          }
        });

    both.forEach(Traffic::flow);
    both.forEach(Traffic::finish);
  }

  @Test
  void unkeyedRecordsAvoidAnOfflinePartition() {
    String topic = TestKafka.uniqueName("offline");
    var layout = Map.of(0, List.of(0), 1, List.of(1), 2, List.of(2));
    result(kafka.admin().createTopics(List.of(new NewTopic(topic, layout))).all());
    Producer<String, String> producer =
        clients.producer("batch.size", 1000, "metadata.max.age.ms", 500);
    Supplier<Set<Integer>> used =
        () ->
            Sending.all(producer, Collections.nCopies(100, new ProducerRecord<>(topic, "v")))
                .stream()
                .map(RecordMetadata::partition)
                .collect(toSet());
    patiently().until(() -> used.get().size() == 3);

    without(
        1,
        () -> {
          patiently()
              .until(
                  () -> producer.partitionsFor(topic).stream().anyMatch(p -> p.leader() == null));
          // Unordered records are placed by Kafka, and would show nothing.
          patiently()
              .until(
                  () -> {
                    long unordered = clients.keyring.total("records-unordered");
                    assertThat(used.get()).doesNotContain(1);
                    return clients.keyring.total("records-unordered") == unordered;
                  });
        });
    patiently().until(() -> used.get().size() == 3);
  }

  /** Run another with {@code -Dsoak.seed=N}. The seed fixes the faults, not their timing. */
  @Test
  void everyRecordSurvivesRandomFaults(@TempDir Path folder) throws IOException {
    List<Traffic> both = BothModes.on(kafka, clients, Map.of());
    List<ProcessHandle> others = ProcessHandle.current().children().toList();

    assertThat(new Soak(kafka, clients, both, folder, SEED).run(RECORDS))
        .isGreaterThanOrEqualTo(RECORDS);
    assertThat(ProcessHandle.current().children()).isSubsetOf(others);
  }
}
