package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.result;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.consumer.KafkaShareConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class ShareGroupIT {
  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("share", 1);

  private KafkaShareConsumer<String, String> member() {
    var member =
        new KafkaShareConsumer<String, String>(
            clients.consumerSettings(
                "group.id",
                topic,
                "max.poll.records",
                3,
                "s4.bind",
                "topic",
                "auto.offset.reset",
                null,
                "interceptor.classes",
                null));
    member.subscribe(List.of(topic));
    return clients.closeLater(member);
  }

  static void readFromTheStart(String name) {
    var earliest =
        new AlterConfigOp(
            new ConfigEntry("share.auto.offset.reset", "earliest"), AlterConfigOp.OpType.SET);
    var group = new ConfigResource(ConfigResource.Type.GROUP, name);
    result(TestKafka.admin().incrementalAlterConfigs(Map.of(group, List.of(earliest))).all());
  }

  @Test
  void eachShareConsumerReadsWhateverPartOfASessionItGets() {
    readFromTheStart(topic);
    Producer<String, String> producer = clients.producer("s4.bind", "topic");
    var members = List.of(member(), member());
    List<Set<Long>> offsets = List.of(new HashSet<>(), new HashSet<>());
    AtomicInteger sent = new AtomicInteger();
    Runnable poll =
        () -> {
          for (int n = 0; n < 2; n++) {
            for (var record : members.get(n).poll(Duration.ofMillis(20))) {
              assertThat(record.value()).isEqualTo("v" + record.offset());
              offsets.get(n).add(record.offset());
            }
          }
        };

    patiently()
        .until(
            () -> {
              Sending.values(producer, topic, List.of("v" + sent.getAndIncrement()));
              poll.run();
              return offsets.stream().allMatch(got -> got.size() >= 5);
            });
    patiently()
        .until(
            () -> {
              poll.run();
              return offsets.stream().flatMap(Set::stream).distinct().count() == sent.get();
            });
  }
}
