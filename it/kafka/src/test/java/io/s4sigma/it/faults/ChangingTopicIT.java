package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.result;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.TestKafka;
import java.util.Map;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChangingTopicIT {
  @AutoClose final Clients clients = new Clients();

  @ParameterizedTest(name = "interval {0}, {1}")
  @CsvSource({"1, consumer", "0, classic"})
  void addedPartitionsComeIntoUse(int interval, String protocol) {
    Traffic traffic =
        new Traffic(clients, TestKafka.newTopic("growing", 2), interval, protocol)
            .start(2, "metadata.max.age.ms", 200);
    result(
        TestKafka.admin()
            .createPartitions(Map.of(traffic.topic, NewPartitions.increaseTo(3)))
            .all());
    patiently()
        .until(() -> traffic.loads.element().producer().partitionsFor(traffic.topic).size() == 3);
    // The interceptor hears of the change a lookup later than the producer.
    patiently().until(() -> ends(traffic.topic).get(new TopicPartition(traffic.topic, 2)) > 0);
    long before = traffic.ledger.stored() + 32 + 2;
    patiently().until(() -> traffic.ledger.stored() > before);
    Map<TopicPartition, Long> ends = ends(traffic.topic);
    traffic.flow();
    traffic.finish();

    var later =
        clients.stored(traffic.topic).stream()
            .filter(r -> r.key() != null)
            .filter(r -> r.offset() >= ends.get(new TopicPartition(r.topic(), r.partition())))
            .toList();
    assertThat(later)
        .anyMatch(r -> r.partition() == 2 && Header.parse(r.value()).has(Layout.ORDERED))
        .allMatch(r -> r.partition() == Utils.toPositive(Utils.murmur2(r.key())) % 3);
  }

  private Map<TopicPartition, Long> ends(String topic) {
    try (var consumer = clients.consumer(topic)) {
      return consumer.endOffsets(consumer.assignment());
    }
  }

  @ParameterizedTest(name = "interval {0}")
  @ValueSource(ints = {1, 0})
  void aTopicThatDoesNotExistYetGetsOrderedSessionsOnceItDoes(int interval) {
    Traffic traffic =
        new Traffic(clients, TestKafka.uniqueName("new"), interval, "classic").start(1);
    patiently()
        .until(() -> clients.headers(traffic.topic).stream().anyMatch(h -> h.has(Layout.ORDERED)));
    traffic.flow();

    assertThat(traffic.finish().get(0).flags()).isEqualTo(Layout.WINDOW | Layout.TOPIC);
  }
}
