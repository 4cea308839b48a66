package io.s4sigma.it.avro;

import static io.s4sigma.it.avro.Payments.CARD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TopicReader;
import io.s4sigma.kafka.S4SerializationException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A registry's Avro serde works under ours by settings alone. */
class AvroIT {
  private static final Map<String, String> SPECIFIC = Map.of(Vendor.CHOSEN.specificReader, "true");

  private final AvroTopic topic = new AvroTopic();

  @Test
  void genericRecordsAndTombstonesComeBackAndTheDiskHoldsNoField() throws Exception {
    topic.send(Map.of(), Payments.first(), null);

    assertThat(topic.read(2, Map.of())).containsExactly(Payments.first(), null);
    assertThat(Header.parse(topic.firstStored()).has(Layout.ORDERED)).isTrue();
    assertThat(TestKafka.diskContains(topic.name, CARD)).isFalse();
    topic.store(topic.unwrapped(Payments.first()));
    assertThat(TestKafka.diskContains(topic.name, CARD)).as("without encryption").isTrue();
  }

  @Test
  void aSpecificRecordComesBackAsItsClassOnlyIfTheReaderAsks() throws Exception {
    topic.send(Map.of(), Payments.second());

    assertThat(topic.read(1, SPECIFIC)).containsExactly(Payments.second());
    assertThat(topic.read(1, Map.of()))
        .singleElement()
        .isInstanceOf(GenericData.Record.class)
        .hasToString(Payments.second().toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"encrypt", "clear"})
  void oneReaderReadsOlderAndNewerSchemas(String prefix) throws Exception {
    topic.send(
        Map.of("s4.schema.prefix", prefix), Payments.first(), Payments.second(), Payments.third());

    assertThat(topic.read(3, SPECIFIC))
        .containsExactly(
            new Payment(CARD, 100L, "EUR"), Payments.second(), new Payment(CARD, 300L, "CHF"));
    assertThat(topic.read(3, Map.of())).startsWith(Payments.first()).endsWith(Payments.third());
  }

  @Test
  void theSubjectIsTheTopicsOwn() throws Exception {
    var before = Vendor.CHOSEN.subjects().stream().map(String::valueOf).toList();
    topic.send(Map.of(), Payments.first());

    assertThat(Vendor.CHOSEN.subjects().stream().map(String::valueOf))
        .filteredOn(subject -> !before.contains(subject))
        .containsExactly(topic.name + "-value");
  }

  @ParameterizedTest
  @ValueSource(strings = {"encrypt", "clear"})
  void theDecryptedBytesAreWhatTheSerializerWritesAlone(String prefix) throws Exception {
    topic.send(Map.of("s4.schema.prefix", prefix), Payments.first());

    assertThat(topic.read(1, Map.of("s4.deserializer", ByteArrayDeserializer.class)))
        .singleElement()
        .isEqualTo(topic.unwrapped(Payments.first()));
  }

  @Test
  void aValueThatBreaksItsSchemaIsRefusedWithoutBeingQuoted() {
    GenericRecord broken = Payments.first();
    broken.put("cents", CARD);

    assertThatThrownBy(() -> topic.send(Map.of("s4.wrapped.errors", "show"), broken))
        .satisfies(failure -> assertThat(trace(failure)).contains(CARD));
    assertThatThrownBy(() -> topic.send(Map.of(), broken))
        .isInstanceOf(S4SerializationException.class)
        .satisfies(failure -> assertThat(trace(failure)).doesNotContain(CARD));
  }

  private static String trace(Throwable failure) {
    StringWriter text = new StringWriter();
    failure.printStackTrace(new PrintWriter(text));
    return text.toString();
  }

  @Test
  void anAvroKeyKeepsItsBytesAndGetsAnOrderedSession() throws Exception {
    AvroTopic keyed = new AvroTopic();
    Map<String, Object> settings = keyed.settings("Producer");
    settings.putAll(keyed.keySettings());
    try (var producer = new KafkaProducer<Object, Object>(settings)) {
      producer.send(new ProducerRecord<>(keyed.name, Payments.first(), Payments.third())).get();
      producer.send(new ProducerRecord<>(keyed.name, Payments.first(), Payments.third())).get();
    }

    assertThat(TopicReader.stored(keyed.name, 2))
        .allMatch(record -> record.key().contains(Payments.CARD))
        .allMatch(record -> Header.parse(record.value()).has(Layout.ORDERED));
    assertThat(keyed.read(2, Map.of())).containsOnly(Payments.third());
  }
}
