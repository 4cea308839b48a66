package io.s4sigma.it.serde;

import static io.s4sigma.it.support.Reading.patiently;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4Serializer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RoutingIT {
  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("routing", 4);

  @Test
  void anExplicitPartitionIsKeptWhateverTheKey() {
    var records =
        IntStream.range(0, 12).mapToObj(n -> new ProducerRecord<>(topic, n % 4, "k", "v"));

    assertThat(Sending.all(clients.<String>producer(), records.toList()))
        .extracting(RecordMetadata::partition)
        .containsExactly(0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3);
    List<Header> headers = clients.headers(topic);
    assertThat(headers).allMatch(header -> header.has(Layout.ORDERED));
    assertThat(headers.stream().map(Header::sessionId).distinct()).hasSize(4);
  }

  @ParameterizedTest(name = "ignored keys: {0}")
  @ValueSource(booleans = {false, true})
  void unkeyedRecordsFillABatchBeforeTheyMoveOn(boolean ignoredKeys) {
    Producer<String, String> producer =
        clients.producer("linger.ms", 60_000, "partitioner.ignore.keys", ignoredKeys);
    producer.partitionsFor(topic);
    String key = ignoredKeys ? "k".repeat(100) : null;
    var record = new ProducerRecord<>(topic, key, "v".repeat(100));
    List<RecordMetadata> sent = Sending.all(producer, Collections.nCopies(2000, record));

    int perBatch = 16_384 / (sent.get(1).serializedValueSize() + (ignoredKeys ? 100 : 0));
    long moves =
        IntStream.range(1, sent.size())
            .filter(n -> sent.get(n).partition() != sent.get(n - 1).partition())
            .count();
    assertThat(2000.0 / (moves + 1)).isBetween(0.85 * perBatch, 1.0 * perBatch);
    assertThat(sent.stream().collect(groupingBy(RecordMetadata::partition, counting())).values())
        .hasSize(4)
        .allSatisfy(count -> assertThat(count).isBetween(500L - perBatch, 500L + perBatch));
    assertThat(Sending.metric(producer, "batch-size-avg")).isGreaterThan(0.85 * 16_384);
    assertThat(clients.headers(topic)).allMatch(header -> header.has(Layout.ORDERED));
  }

  @Test
  void settingsThatTheProducerIgnoresDoNotUpsetTheMetadataClient() {
    Producer<String, String> producer =
        clients.producer("default.api.timeout.ms", 15_000, "bootstrap.controllers", "127.0.0.1:1");
    Sending.all(producer, List.of(new ProducerRecord<>(topic, "k", "v")));

    assertThat(clients.headers(topic)).singleElement().matches(h -> h.has(Layout.ORDERED));
  }

  @Test
  void aFirstSendFromAThreadWithAForeignClassLoaderIsOrdered() throws InterruptedException {
    // The name is resolved when a client is made, by the context class loader.
    Producer<String, String> producer =
        clients.producer("sasl.login.callback.handler.class", RoutingIT.class.getName());
    Thread foreign = new Thread(() -> Sending.keyed(producer, topic, List.of("a", "b")));
    foreign.setContextClassLoader(ClassLoader.getPlatformClassLoader());
    foreign.start();
    foreign.join();

    assertThat(clients.headers(topic)).hasSize(2).allMatch(h -> h.has(Layout.ORDERED));
  }

  @ParameterizedTest(name = "interval {0}")
  @ValueSource(ints = {1, 0})
  void aThreadForEachRecordSharesOneSessionThatIsInOrder(int interval) throws Exception {
    Producer<String, String> producer = clients.producer("s4.sync.interval", interval);
    List<String> values = Sending.numbered("v", 2000);
    for (String value : values) {
      Thread thread =
          new Thread(
              () -> {
                var unused = producer.send(new ProducerRecord<>(topic, "k", value));
              });
      thread.start();
      thread.join();
    }
    producer.flush();

    assertThat(clients.headers(topic).stream().map(Header::sessionId).distinct()).hasSize(1);
    assertThat(clients.values(topic)).isEqualTo(values);
    assertThat(Stream.of("gaps", "replays", "swaps").map(clients.keyring::total)).containsOnly(0L);
  }

  @Test
  void aProducersSessionsEndWithItThoughItsThreadsAndItsSerializerLiveOn() {
    var settings = clients.producerSettings();
    var shared = new S4Serializer<>(new StringSerializer());
    List<Producer<String, String>> both = new ArrayList<>();
    for (int n = 0; n < 2; n++) {
      shared.configure(settings, false);
      both.add(new KafkaProducer<>(settings, null, shared));
      Sending.values(both.get(n), topic, List.of("v"));
    }
    assertThat(clients.keyring.metric("writer-sessions")).isEqualTo(2L);

    both.get(0).close();
    assertThat(clients.keyring.metric("writer-sessions")).isEqualTo(1L);
    both.get(1).close();
    assertThat(clients.keyring.metric("writer-sessions")).isEqualTo(0L);
  }

  @Test
  void theUsersRecordAndHeadersStayAsTheyWere() {
    var trace = new RecordHeader("trace", new byte[] {1, 2});
    // Not so old that the broker's retention would delete the records.
    long time = System.currentTimeMillis() - 60_000;
    Supplier<ProducerRecord<String, String>> make =
        () -> new ProducerRecord<>(topic, null, time, "k", "v", List.of(trace));
    ProducerRecord<String, String> record = make.get();
    Sending.all(clients.<String>producer(), List.of(record, record));

    assertThat(record).isEqualTo(make.get());
    var read = Reading.toEnd(clients.consumer(topic)).records();
    assertThat(Stream.concat(clients.stored(topic).stream(), read.stream()))
        .hasSize(4)
        .allSatisfy(
            each -> {
              assertThat(each.headers()).containsExactly(trace);
              assertThat(each.timestamp()).isEqualTo(time);
            });
  }

  @Test
  void closingTheProducerEndsItsMetadataClient() {
    Supplier<Stream<String>> threads =
        () -> Thread.getAllStackTraces().keySet().stream().map(Thread::getName);
    try (Producer<String, String> producer = clients.producer("client.id", topic)) {
      Sending.keyed(producer, topic, List.of("a"));
      assertThat(threads.get()).anyMatch(name -> name.endsWith(topic + "-s4-metadata"));
    }
    patiently().until(() -> threads.get().noneMatch(name -> name.endsWith(topic + "-s4-metadata")));
  }
}
