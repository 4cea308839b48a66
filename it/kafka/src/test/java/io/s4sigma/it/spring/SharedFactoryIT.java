package io.s4sigma.it.spring;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.LogCapture;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.S4Serializer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.kafka.support.serializer.ErrorHandlingDeserializer;

/** Factories and wrappers that hold instances of ours. */
class SharedFactoryIT {
  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("factory", 1);
  final Secret ours = Secret.random();
  final Secret partners = Secret.random();
  final Map<String, Object> producing =
      clients.producerSettings("s4.keyring.path", null, "s4.key", ours.reveal());

  @Test
  void aTemplateWithAnotherKeyIsRefusedAndTheFirstKeepsItsOwn() {
    var factory =
        new DefaultKafkaProducerFactory<>(
            producing, new StringSerializer(), new S4Serializer<>(new StringSerializer()));
    clients.closeLater(factory::destroy);
    var first = new KafkaTemplate<>(factory);
    var partner = new KafkaTemplate<>(factory, Map.of("s4.key", partners.reveal()));

    first.send(topic, "a").join();
    assertThatThrownBy(() -> partner.send(topic, "b").join()).hasMessageContaining("s4.key");
    first.send(topic, "c").join();

    assertThat(clients.headers(topic))
        .extracting(Header::keyId)
        .containsExactly(ours.toKey().id(), ours.toKey().id());
  }

  @Test
  void aSupplierKeepsTheTemplatesApart() {
    var factory =
        new DefaultKafkaProducerFactory<String, String>(
            producing, StringSerializer::new, () -> new S4Serializer<>(new StringSerializer()));
    clients.closeLater(factory::destroy);
    var first = new KafkaTemplate<>(factory);
    var partner = new KafkaTemplate<>(factory, Map.of("s4.key", partners.reveal()));
    clients.closeLater(partner::destroy);

    List.of(first, partner, first).forEach(template -> template.send(topic, "v").join());

    assertThat(clients.headers(topic))
        .extracting(Header::keyId)
        .containsExactly(ours.toKey().id(), partners.toKey().id(), ours.toKey().id());
  }

  private DefaultKafkaConsumerFactory<String, String> consumers(Object... changes) {
    return new DefaultKafkaConsumerFactory<>(
        clients.consumerSettings(changes),
        new StringDeserializer(),
        new S4Deserializer<>(new StringDeserializer()));
  }

  private Consumer<String, String> assigned(Consumer<String, String> consumer) {
    return Reading.assign(clients.closeLater(consumer), topic);
  }

  @Test
  void aConsumerThatAcceptsPlaintextDoesNotMakeAnotherDoSo() {
    Sending.values(clients.plainProducer(), topic, List.of("forged"));
    var factory = consumers();
    var strict = assigned(factory.createConsumer());
    Properties lax = new Properties();
    lax.put("s4.plaintext", "accept");

    assertThatThrownBy(() -> factory.createConsumer("lax", null, null, lax))
        .hasMessageContaining("s4.plaintext");
    assertThat(Reading.pastFailures(strict).failures()).isEqualTo(Map.of(0L, Reason.NOT_ENCRYPTED));
  }

  @Test
  void twoGroupsThatShareADeserializerEachReadAWholeStream() {
    List<String> values = Sending.numbered("v", 1000);
    Sending.values(clients.producer("s4.sync.interval", 0), topic, values);
    var factory = consumers("s4.unsynchronized", "skip", "max.poll.records", 50);
    var groups =
        List.of(
            assigned(factory.createConsumer(topic + "-a", null)),
            assigned(factory.createConsumer(topic + "-b", null)));
    List<List<String>> read = List.of(new ArrayList<>(), new ArrayList<>());

    patiently()
        .until(
            () -> {
              for (int turn : new int[] {0, 0, 1}) {
                groups
                    .get(turn)
                    .poll(Duration.ofMillis(10))
                    .forEach(r -> read.get(turn).add(r.value()));
              }
              return read.stream().allMatch(got -> got.contains("v999"));
            });

    assertThat(read).containsOnly(values);
    assertThat(clients.keyring.total("records-skipped")).isZero();
  }

  private Consumer<String, String> behind(Deserializer<String> wrapper) {
    Sending.values(clients.producer(), topic, List.of("a", "b"));
    Sending.copies(clients.rawProducer(), topic, clients.stored(topic).subList(0, 1));
    return assigned(
        new KafkaConsumer<>(clients.consumerSettings(), new StringDeserializer(), wrapper));
  }

  private S4Deserializer<String> withKeysAlone() {
    return clients.closeLater(
        new S4Deserializer<>(
            new StringDeserializer(), clients.consumerSettings("interceptor.classes", null)));
  }

  @Test
  void theOrderIsCheckedBehindAWrapperThatPassesOnNeitherSettingsNorMetadata() {
    var consumer = behind(new ErrorHandlingDeserializer<>(withKeysAlone()));

    assertThat(Reading.toEnd(consumer).values()).containsExactly("a", "b", "a");
    assertThat(clients.keyring.total("replays")).isOne();
  }

  @Test
  void aWrapperThatKeepsTheHeadersBackIsReported() {
    var ours = withKeysAlone();
    var consumer = behind((name, data) -> ours.deserialize(name, data));

    try (LogCapture log = LogCapture.warnings()) {
      Reading.toEnd(consumer);
      assertThat(log.lines())
          .singleElement()
          .asString()
          .contains("order of records is not checked");
    }
  }
}
