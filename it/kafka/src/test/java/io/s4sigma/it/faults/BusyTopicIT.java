package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4Deserializer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class BusyTopicIT {
  @AutoClose final Clients clients = new Clients();

  private Traffic traffic(int partitions, int interval, String protocol) {
    return new Traffic(clients, TestKafka.newTopic("busy", partitions), interval, protocol);
  }

  private static Stream<Long> orderedSessions(List<Header> headers) {
    return headers.stream().filter(h -> h.has(Layout.ORDERED)).map(Header::sessionId).distinct();
  }

  @ParameterizedTest(name = "interval {0}")
  @ValueSource(ints = {1, 0})
  void twoProducersShareAPartition(int interval) {
    Traffic traffic = traffic(1, interval, "classic").start(1);
    traffic.addProducer(1, 32);
    patiently().until(() -> orderedSessions(clients.headers(traffic.topic)).count() == 2);
    traffic.flow();

    assertThat(orderedSessions(traffic.finish())).hasSize(2);
  }

  @ParameterizedTest(name = "interval {0}")
  @ValueSource(ints = {1, 0})
  void eightThreadsShareAProducer(int interval) {
    Traffic traffic = traffic(3, interval, "classic").start(8);
    patiently().until(() -> (Long) clients.keyring.metric("writer-sessions") >= 8 * 3);
    traffic.flow();

    assertThat(orderedSessions(traffic.finish())).hasSizeBetween(16, 8 * 3);
  }

  @ParameterizedTest(name = "interval {0}")
  @ValueSource(ints = {1, 0})
  void manyThreadsHandSessionsOnWithoutUpsettingTheirOrder(int interval) {
    Traffic traffic = traffic(20, interval, "classic").start(60);
    patiently().until(() -> traffic.ledger.stored() > 5000);
    traffic.finish();

    Map<Long, Set<String>> writers = new HashMap<>();
    try (var reader = new S4Deserializer<>(new StringDeserializer(), clients.consumerSettings())) {
      for (var record : clients.stored(traffic.topic)) {
        writers
            .computeIfAbsent(Header.parse(record.value()).sessionId(), id -> new HashSet<>())
            .add(reader.deserialize(traffic.topic, record.value()).split(":", 2)[0]);
      }
    }
    assertThat(writers.values()).anyMatch(threads -> threads.size() > 3);
  }

  @ParameterizedTest(name = "interval {0}, {1}")
  @CsvSource({"1, classic", "1, consumer", "0, classic", "0, consumer"})
  void aGroupMissesNothingAcrossRebalances(int interval, String protocol) {
    Traffic traffic = traffic(4, interval, protocol).start(2);
    traffic.addMember();
    traffic.flow();
    // The first member gets back partitions that have moved on without it.
    traffic.members.removeLast().close();
    traffic.flow();

    traffic.finish();
  }
}
