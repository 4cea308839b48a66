package io.s4sigma.it.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Sending;
import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.broker.Relay;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.junit.jupiter.api.Test;

class SilentBrokerIT {
  @Test
  void sendsNeedNoAnswerToStayOrderedAfterAMetadataUpdate() throws Exception {
    try (Relay relay = new Relay();
        EmbeddedKafka kafka = EmbeddedKafka.builder().behind(relay).start();
        Clients clients = new Clients(Map.of("bootstrap.servers", relay.address()))) {
      List<String> topics = Sending.numbered("busy-", 3);
      topics.forEach(topic -> kafka.createTopic(topic, 2));
      kafka.createTopic("other", 1);
      Producer<String, String> producer = clients.producer();
      topics.forEach(topic -> Sending.keyed(producer, topic, List.of("first")));

      // The update comes while our own lookup, which it starts, is still on its way.
      relay.roundTrip(Duration.ofMillis(200));
      producer.partitionsFor("other");
      relay.silent(true);
      List<Future<RecordMetadata>> sends =
          IntStream.range(0, 60)
              .mapToObj(n -> producer.send(new ProducerRecord<>(topics.get(n % 3), "k" + n, "v")))
              .toList();
      assertThat(sends).noneMatch(Future::isDone);
      relay.roundTrip(Duration.ZERO);
      relay.silent(false);
      sends.forEach(Sending::result);

      assertThat(topics.stream().flatMap(topic -> clients.headers(topic).stream()))
          .hasSize(63)
          .allMatch(header -> header.has(Layout.ORDERED));
    }
  }
}
