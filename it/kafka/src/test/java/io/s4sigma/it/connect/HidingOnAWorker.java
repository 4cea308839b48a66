package io.s4sigma.it.connect;

import static io.s4sigma.it.connect.Rig.CARD;
import static io.s4sigma.it.connect.Rig.cards;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.local.connect.Pipeline;
import io.s4sigma.local.connect.Worker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * The guide's lines for record keys and headers, on the worker of {@link StandaloneIT}. Each card
 * is its record's value, its record key and its header {@code customer}.
 */
abstract class HidingOnAWorker {
  private static final String KAFKAS = "org.apache.kafka.connect.transforms.";
  private static final int CARDS = 12;

  @AutoClose private final Clients clients = new Clients();
  private final String topic = TestKafka.newTopic("hidden", 3);
  private final Rig rig;
  private final Worker worker;
  private Path keyring;
  private Pipeline pipeline;

  HidingOnAWorker(Rig rig, Worker worker) {
    this.rig = rig;
    this.worker = worker;
  }

  @BeforeEach
  void followTheGuide() throws IOException {
    Keyring hiding =
        new Keyring(
            List.of(new KeyEntry(Secret.random(Format.V3), true, List.of())),
            null,
            List.of(RecordKeySecret.random(List.of(topic))));
    keyring = Files.writeString(rig.home.file(topic + ".keyring"), KeyringWriter.reveal(hiding));
    Path input = Files.write(rig.home.file(topic + ".in"), cards(0, CARDS));
    pipeline =
        new Pipeline(topic, input, rig.home.file(topic + ".out"))
            .both("value.converter", "io.s4sigma.connect.S4Converter")
            .both("value.converter.s4.converter", Pipeline.STRINGS)
            .both("value.converter.s4.keyring.path", keyring.toString());
    for (String block : List.of("Record keys", "Headers")) {
      new DocPage("guides/connect.md")
          .properties(block)
          .forEach(
              (name, value) ->
                  pipeline.both(
                      name, name.endsWith(".path") ? keyring.toString() : (String) value));
    }
    Map<String, String> source = pipeline.source();
    source.put("transforms", "row,key,bare,header,value");
    transform(source, "row", "HoistField$Value", "field");
    transform(source, "key", "ValueToKey", "fields");
    transform(source, "bare", "ExtractField$Key", "field");
    transform(source, "header", "HeaderFrom$Value", "fields");
    source.put("transforms.header.headers", "customer");
    source.put("transforms.header.operation", "copy");
    transform(source, "value", "ExtractField$Value", "field");
  }

  private static void transform(Map<String, String> to, String name, String type, String setting) {
    to.put("transforms." + name + ".type", KAFKAS + type);
    to.put("transforms." + name + "." + setting, "card");
  }

  private Object[] client() {
    return new Object[] {
      "s4.keyring.path", keyring.toString(),
      "s4.headers", "customer",
      "key.serializer", S4KeySerializer.class.getName(),
      "key.deserializer", S4KeyDeserializer.class.getName(),
      "s4.record.key.serializer", StringSerializer.class.getName(),
      "s4.record.key.deserializer", StringDeserializer.class.getName()
    };
  }

  private int send(KafkaProducer<String, String> producer, String card, String value) {
    ProducerRecord<String, String> record = new ProducerRecord<>(topic, card, value);
    record.headers().add("customer", card.getBytes(UTF_8));
    return Sending.result(producer.send(record)).partition();
  }

  @Test
  void aConsumerReadsASourcesKeysAndHeadersAndAProducerPicksTheSamePartitions() {
    pipeline.run(worker);
    assertThat(Rig.written(pipeline)).containsExactlyInAnyOrderElementsOf(cards(0, CARDS));

    var records = Reading.toEnd(clients.consumer(topic, client())).records();
    assertThat(records).map(ConsumerRecord::key).hasSameElementsAs(cards(0, CARDS));
    KafkaProducer<String, String> producer = clients.producer(client());
    for (var record : records) {
      assertThat(record.headers().lastHeader("customer").value())
          .asString(UTF_8)
          .isEqualTo(record.key());
      assertThat(send(producer, record.key(), null)).isEqualTo(record.partition());
    }
    assertThat(TestKafka.diskContains(topic, CARD)).isFalse();
  }

  @Test
  void aSinkOpensAProducersRecordsAndItsDeadLettersStayAsTheyWereStored() {
    KafkaProducer<String, String> producer = clients.producer(client());
    send(producer, CARD, "no number");
    send(producer, CARD, null);
    send(producer, CARD, "7");
    String dead = TestKafka.newTopic("dead", 1);
    Map<String, String> sink = pipeline.sink();
    sink.put("errors.tolerance", "all");
    sink.put("errors.deadletterqueue.topic.name", dead);
    sink.put("transforms", "number");
    sink.put("transforms.number.type", KAFKAS + "Cast$Value");
    sink.put("transforms.number.spec", "int32");
    worker.put(pipeline.sinkName(), sink);
    worker.await(
        "the sink's lines and its dead letter",
        () -> Rig.written(pipeline).contains("7") && !clients.stored(dead).isEmpty(),
        pipeline.sinkName());
    worker.delete(pipeline.sinkName());

    assertThat(Rig.written(pipeline)).containsExactly("null", "7");
    var stored = clients.stored(topic).get(0);
    var letter = clients.stored(dead).get(0);
    assertThat(letter.key()).isEqualTo(stored.key());
    assertThat(letter.headers()).isEqualTo(stored.headers());
    assertThat(TestKafka.diskContains(dead, CARD)).isFalse();
  }

  @Test
  void aSourceWithoutOurKeyConverterWritesNothingWhateverItTolerates() {
    Map<String, String> source = pipeline.source();
    source.keySet().removeIf(name -> name.matches("(key|header)\\.converter.*"));
    source.put("errors.tolerance", "all");
    worker.put(pipeline.sourceName(), source);

    assertThat(Rig.failure(worker, pipeline.sourceName()))
        .contains("key.converter=io.s4sigma.connect.S4Converter")
        .doesNotContain(CARD);
    worker.delete(pipeline.sourceName());
    assertThat(clients.stored(topic)).isEmpty();
  }
}
