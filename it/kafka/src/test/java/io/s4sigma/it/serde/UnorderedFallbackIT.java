package io.s4sigma.it.serde;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.numbered;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.LogCapture;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4ProducerInterceptor;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Partitioner;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.Cluster;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Where the partition cannot be known, a record is still encrypted, and can be read alone. */
class UnorderedFallbackIT {
  private static final List<String> KEYS = numbered("k", 30);

  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("fallback", 3);

  public static final class ByLength implements Partitioner {
    @Override
    public int partition(String topic, Object k, byte[] key, Object v, byte[] value, Cluster c) {
      return key.length % 3;
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
  }

  public static final class Salted extends StringSerializer {
    @Override
    public byte[] serialize(String topic, String key) {
      return super.serialize(topic, "salt" + key);
    }
  }

  public static final class Rekeying implements ProducerInterceptor<String, String> {
    @Override
    public ProducerRecord<String, String> onSend(ProducerRecord<String, String> r) {
      return new ProducerRecord<>(r.topic(), r.partition(), "new" + r.key(), r.value());
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
  }

  @Test
  void withoutTheInterceptor() {
    assertFallsBack(clients.producer("interceptor.classes", null), clients.plainProducer());
  }

  @Test
  void withACustomPartitioner() {
    try (LogCapture log = LogCapture.warnings()) {
      assertFallsBack(
          streaming("partitioner.class", ByLength.class),
          clients.plainProducer("partitioner.class", ByLength.class));
      assertThat(log.lines()).singleElement().asString().contains("partitioner.class is set");
    }
  }

  @Test
  void withAKeySerializerThatIsNotKafkas() {
    assertFallsBack(
        streaming("key.serializer", Salted.class),
        clients.plainProducer("key.serializer", Salted.class));
  }

  @Test
  void withALaterInterceptor() {
    assertFallsBack(
        streaming("interceptor.classes", List.of(S4ProducerInterceptor.class, Rekeying.class)),
        clients.plainProducer("interceptor.classes", List.of(Rekeying.class)));
  }

  @Test
  void withoutMetadataInTime() {
    // A producer's first record starts our own request, which it may not wait for. The answer can
    // still win on a busy machine, and then another producer tries.
    patiently()
        .until(
            () -> {
              Producer<String, String> impatient = streaming("max.block.ms", 0);
              patiently().ignoreExceptions().until(() -> !impatient.partitionsFor(topic).isEmpty());
              Sending.keyed(impatient, topic, List.of("k"));
              return clients.keyring.total("records-unordered") == 1;
            });

    assertThat(clients.headers(topic))
        .last()
        .matches(header -> header.flags() == (Layout.WINDOW | Layout.TOPIC));
    assertThat(clients.values(topic)).containsOnly("k");
    int partition = Sending.keyed(clients.plainProducer(), topic, List.of("k")).get(0).partition();
    assertThat(clients.stored(topic)).allMatch(record -> record.partition() == partition);
  }

  @Test
  void withRackAwarePartitioningOfUnkeyedRecords() {
    Producer<String, String> producer =
        streaming("partitioner.rack.aware", true, "client.rack", "a");
    Sending.all(producer, Collections.nCopies(3, new ProducerRecord<>(topic, "v")));

    assertThat(clients.headers(topic))
        .hasSize(3)
        .allMatch(h -> h.flags() == (Layout.WINDOW | Layout.TOPIC));
    assertThat(clients.values(topic)).containsExactly("v", "v", "v");
  }

  private Producer<String, String> streaming(Object... changes) {
    var settings = Clients.with(clients.producerSettings(changes), "s4.sync.interval", 0);
    return clients.closeLater(new KafkaProducer<>(settings));
  }

  private void assertFallsBack(Producer<String, String> ours, Producer<String, String> plain) {
    var partitions =
        Sending.keyed(ours, topic, KEYS).stream().map(RecordMetadata::partition).toList();

    List<Header> headers = clients.headers(topic);
    assertThat(headers).allMatch(header -> header.flags() == (Layout.WINDOW | Layout.TOPIC));
    assertThat(headers.stream().map(Header::sessionId).distinct()).hasSize(1);
    assertThat(clients.values(topic)).containsExactlyInAnyOrderElementsOf(KEYS);
    assertThat(clients.keyring.total("records-unordered")).isEqualTo(KEYS.size());
    assertThat(clients.keyring.total("gaps")).isZero();
    assertThat(Sending.keyed(plain, topic, KEYS))
        .extracting(RecordMetadata::partition)
        .isEqualTo(partitions);
  }
}
