package io.s4sigma.it.serde;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.entry;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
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
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.S4Serializer;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Hidden record keys and sealed headers, with the settings of their guide. */
class KeysAndHeadersIT {
  private static final DocPage GUIDE = new DocPage("guides/keys-and-headers.md");
  private static final String ADDRESS = "@example.org";

  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.uniqueName("hidden");

  @BeforeEach
  void hideTheTopicsKeys() throws IOException {
    var key = new KeyEntry(Secret.random(Format.V3), true, List.of());
    var secret = RecordKeySecret.random(List.of(topic + "-*"));
    Files.writeString(
        clients.keyring.path(),
        KeyringWriter.reveal(new Keyring(List.of(key), null, List.of(secret))));
  }

  private KafkaProducer<String, String> producer(Object... changes) {
    Map<String, Object> settings = clients.producerSettings();
    settings.putAll(GUIDE.properties("producer.properties"));
    settings.putAll(GUIDE.properties("Both sides"));
    return clients.closeLater(new KafkaProducer<>(Clients.with(settings, changes)));
  }

  private KafkaConsumer<String, String> consumer(String from, Object... changes) {
    Map<String, Object> settings = clients.consumerSettings();
    settings.putAll(GUIDE.properties("consumer.properties"));
    settings.putAll(GUIDE.properties("Both sides"));
    return Reading.assign(
        clients.closeLater(new KafkaConsumer<>(Clients.with(settings, changes))), from);
  }

  private static ProducerRecord<String, String> record(String to, String key, String value) {
    var record = new ProducerRecord<>(to, key, value);
    record.headers().add("user-id", ("header" + ADDRESS).getBytes(UTF_8)).add("trace", new byte[1]);
    return record;
  }

  private static List<ProducerRecord<String, String>> hundredPeople(String to) {
    return IntStream.range(0, 300)
        .mapToObj(n -> record(to, n % 100 + ADDRESS, n >= 290 ? null : n + ADDRESS))
        .toList();
  }

  private static String text(String key, String value, Headers headers) {
    return key
        + " "
        + value
        + " "
        + Arrays.stream(headers.toArray())
            .map(header -> header.key() + "=" + new String(header.value(), UTF_8))
            .toList();
  }

  private static List<String> texts(List<ConsumerRecord<String, String>> records) {
    return records.stream().map(r -> text(r.key(), r.value(), r.headers())).toList();
  }

  @Test
  void theDiskShowsNoAddressAndEachKeyKeepsOnePartitionInOrderedSessions() {
    String hidden = TestKafka.newTopic(topic, 4);
    var expected =
        hundredPeople(hidden).stream().map(r -> text(r.key(), r.value(), r.headers())).toList();
    Sending.all(producer("s4.bind", "topic,key"), hundredPeople(hidden).subList(0, 150));
    Sending.all(producer("s4.bind", "topic,key"), hundredPeople(hidden).subList(150, 300));

    assertThat(TestKafka.diskContains(hidden, ADDRESS)).isFalse();
    var read = Reading.toEnd(consumer(hidden, "s4.bind", "topic,key")).records();
    assertThat(texts(read)).containsExactlyInAnyOrderElementsOf(expected);
    assertThat(
            read.stream()
                .collect(
                    groupingBy(ConsumerRecord::key, mapping(ConsumerRecord::partition, toSet()))))
        .hasSize(100)
        .allSatisfy((key, partitions) -> assertThat(partitions).hasSize(1));
    assertThat(clients.stored(hidden))
        .allMatch(r -> r.partition() == Utils.toPositive(Utils.murmur2(r.key())) % 4)
        .allMatch(r -> r.value() == null || Header.parse(r.value()).has(Layout.ORDERED));
  }

  @Test
  void theSameSearchFindsTheKeysOfATopicWithoutASecretAndHeadersThatAreNotNamed() {
    String open = TestKafka.newTopic("open", 1);
    Sending.all(producer("s4.headers", null), List.of(record(open, "key" + ADDRESS, "v")));
    assertThat(TestKafka.diskContains(open, "key" + ADDRESS)).isTrue();
    assertThat(TestKafka.diskContains(open, "header" + ADDRESS)).isTrue();
  }

  @Test
  void compactionKeepsTheLastValueOfEachKey() {
    String table =
        TestKafka.newTopic(
            topic,
            1,
            Map.of(
                "cleanup.policy", "compact", "segment.ms", "50", "min.cleanable.dirty.ratio", "0"));
    var producer = producer();
    Sending.all(producer, List.of(record(table, "a", "1"), record(table, "b", "2")));
    Sending.all(producer(), List.of(record(table, "a", "3"), record(table, "b", null)));
    Reading.patiently()
        .untilAsserted(
            () -> {
              Sending.all(producer, List.of(record(table, "roll", "")));
              assertThat(clients.stored(table).get(0).offset()).isEqualTo(2);
            });
    assertThat(Reading.toEnd(consumer(table)).records().subList(0, 2))
        .extracting(r -> r.key() + r.value())
        .containsExactly("a3", "bnull");
  }

  @Test
  void aProducerWithoutTheKeyWrapperOrItsSettingsSendsNothing() {
    String hidden = TestKafka.newTopic(topic, 1);
    Map<String, Object> s4 = Map.of("s4.keyring.path", clients.keyring.path().toString());
    var unconfigured =
        new KafkaProducer<>(
            TestKafka.clientSettings(),
            new S4KeySerializer<>(new StringSerializer()),
            new S4Serializer<>(new StringSerializer(), s4));
    for (var producer : List.of(clients.<String>producer(), clients.closeLater(unconfigured))) {
      for (String value : Arrays.asList("v", null)) {
        assertThatThrownBy(() -> producer.send(new ProducerRecord<>(hidden, "k", value)))
            .hasMessageContaining("would be sent in the clear");
      }
      producer.flush();
    }
    assertThat(clients.stored(hidden)).isEmpty();
  }

  @Test
  void instancesWithSettingsWorkAndAConsumerWithoutTheWrapperIsRefused() {
    String hidden = TestKafka.newTopic(topic, 1);
    Map<String, Object> s4 =
        Map.of("s4.keyring.path", clients.keyring.path().toString(), "s4.headers", "user-id");
    Sending.all(
        clients.closeLater(
            new KafkaProducer<>(
                TestKafka.clientSettings(),
                new S4KeySerializer<>(new StringSerializer(), s4),
                new S4Serializer<>(new StringSerializer(), s4))),
        List.of(record(hidden, null, "1"), record(hidden, "a", "2"), record(hidden, "a", null)));
    var settings =
        Clients.with(
            TestKafka.clientSettings(), "auto.offset.reset", "earliest", "fetch.max.wait.ms", 10);
    var consumer =
        new KafkaConsumer<>(
            settings,
            new S4KeyDeserializer<>(new StringDeserializer(), s4),
            new S4Deserializer<>(new StringDeserializer(), s4));

    assertThat(texts(Reading.toEnd(Reading.assign(clients.closeLater(consumer), hidden)).records()))
        .hasSize(3)
        .allMatch(text -> text.contains("user-id=header" + ADDRESS));
    assertThat(Reading.pastFailures(clients.consumer(hidden)).failures())
        .contains(entry(1L, Reason.MISCONFIGURED));
  }

  @Test
  void aRecordThatIsSentTwiceOrLendsItsHeadersIsSealedOnce() {
    String first = TestKafka.newTopic(topic, 1);
    String second = TestKafka.newTopic(topic, 1);
    // Without the interceptor, which copies the record, Kafka freezes the user's own headers.
    var producer = producer("interceptor.classes", null, "s4.bind", "topic,key");
    var record = record(first, "a", "1");
    Sending.all(producer, List.of(record, record));
    Sending.all(producer, List.of(new ProducerRecord<>(second, null, "b", "2", record.headers())));
    var received = Reading.toEnd(consumer(first)).records();
    Sending.all(
        producer, List.of(new ProducerRecord<>(second, null, "c", "3", received.get(0).headers())));

    String headers = " [user-id=header" + ADDRESS + ", trace=\0]";
    assertThat(texts(received)).containsExactly("a 1" + headers, "a 1" + headers);
    assertThat(texts(Reading.toEnd(consumer(second)).records()))
        .containsExactly("b 2" + headers, "c 3" + headers);
  }

  @Test
  void forgeriesAreRefusedAndAFailedRecordShowsItsHeadersAsStored() {
    String hidden = TestKafka.newTopic(topic, 1);
    Sending.all(producer(), List.of(record(hidden, "a", "1")));
    var good = clients.stored(hidden).get(0);
    byte[] damaged = good.value().clone();
    damaged[damaged.length - 1] ^= 1;
    Headers plain = record(hidden, "", "").headers();
    Sending.all(
        clients.rawProducer(),
        List.of(
            new ProducerRecord<>(hidden, 0, good.key(), damaged, good.headers()),
            new ProducerRecord<>(hidden, 0, "a".getBytes(UTF_8), null),
            new ProducerRecord<>(hidden, 0, good.key(), good.value(), plain),
            new ProducerRecord<>(hidden, 0, good.key(), null, plain),
            new ProducerRecord<byte[], byte[]>(hidden, 0, null, good.value(), plain),
            new ProducerRecord<byte[], byte[]>(hidden, 0, null, null, plain)));

    var reading = Reading.pastFailures(consumer(hidden));
    assertThat(reading.failures())
        .containsExactly(
            entry(1L, Reason.NOT_AUTHENTIC),
            entry(2L, Reason.NOT_ENCRYPTED),
            entry(3L, Reason.NOT_ENCRYPTED),
            entry(4L, Reason.NOT_ENCRYPTED),
            entry(5L, Reason.NOT_ENCRYPTED));
    assertThat(texts(reading.records())).endsWith("null null [trace=\0]");

    var consumer = consumer(hidden);
    consumer.seek(consumer.assignment().iterator().next(), 1);
    var failure =
        catchThrowableOfType(
            RecordDeserializationException.class, () -> consumer.poll(Duration.ofMinutes(1)));
    assertThat(failure.headers().toArray()).containsExactly(good.headers().toArray());
  }
}
