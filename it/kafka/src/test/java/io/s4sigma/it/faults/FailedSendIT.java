package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.numbered;
import static io.s4sigma.it.support.Sending.result;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.BufferExhaustedException;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FailedSendIT {
  private static final String LARGE = "x".repeat(20_000);
  private static final List<String> BEFORE = numbered("before", 3);
  private static final List<String> AFTER = numbered("after", 5);

  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("failed", 1, Map.of("max.message.bytes", "10000"));

  private ProducerRecord<String, String> record(String key, String value) {
    return new ProducerRecord<>(topic, 0, key, value);
  }

  private void assertReads(List<String> between) {
    assertThat(clients.values(topic))
        .isEqualTo(Stream.of(BEFORE, between, AFTER).flatMap(List::stream).toList());
  }

  @ParameterizedTest(name = "interval {0}, max.request.size {1}")
  @CsvSource({"1, 5000", "1, 100000", "0, 5000", "0, 100000"})
  void goodRecordsFollowOneThatProducerOrBrokerRejectsAsTooLarge(int interval, int limit) {
    Producer<String, String> producer =
        clients.producer("s4.sync.interval", interval, "max.request.size", limit);
    Sending.values(producer, topic, BEFORE);
    assertThatThrownBy(() -> producer.send(record(null, LARGE)).get())
        .hasCauseInstanceOf(RecordTooLargeException.class);
    Sending.values(producer, topic, AFTER);

    assertReads(List.of());
    assertThat(clients.headers(topic).get(4).has(Layout.WINDOW)).isEqualTo(interval == 1);
    assertThat(clients.keyring.total("gaps")).as("an honest gap").isOne();
  }

  /** Sends the value "held", and stays in its callback until the result is run. */
  private Runnable holdNetworkThread(Producer<String, String> producer) {
    CompletableFuture<Void> holding = new CompletableFuture<>();
    CompletableFuture<Void> release = new CompletableFuture<>();
    var unused =
        producer.send(
            record(null, "held"),
            (where, e) -> {
              holding.complete(null);
              release.orTimeout(2, TimeUnit.MINUTES).join();
            });
    result(holding);
    return () -> release.complete(null);
  }

  /** Sends a record that must fail, and from its callback another. */
  private Exception retryInCallback(
      Producer<String, String> producer, ProducerRecord<String, String> doomed, Runnable first) {
    CompletableFuture<Exception> failure = new CompletableFuture<>();
    CompletableFuture<Future<RecordMetadata>> retry = new CompletableFuture<>();
    var unused =
        producer.send(
            doomed,
            (where, e) -> {
              failure.complete(e);
              first.run();
              retry.complete(producer.send(record(null, "retry")));
            });
    result(retry);
    producer.flush();
    result(result(retry));
    return result(failure);
  }

  @ParameterizedTest(name = "large {0}, max.request.size {1}")
  @CsvSource({"value, 5000", "key, 5000", "header, 5000", "value, 100000"})
  void inStreamModeASendFromTheCallbackOfOneTooLargeIsReadable(String part, int limit) {
    Producer<String, String> producer =
        clients.producer("s4.sync.interval", 0, "max.request.size", limit);
    Sending.values(producer, topic, BEFORE);
    var doomed = record(part.equals("key") ? LARGE : null, part.equals("value") ? LARGE : "v");
    if (part.equals("header")) {
      doomed.headers().add("large", LARGE.getBytes(UTF_8));
    }

    assertThat(retryInCallback(producer, doomed, () -> {}))
        .isInstanceOf(RecordTooLargeException.class);
    Sending.values(producer, topic, AFTER);
    assertReads(List.of("retry"));
  }

  @Test
  void inStreamModeASendFromTheCallbackOfOneThatFoundNoMemoryIsReadable() {
    Producer<String, String> producer =
        clients.producer("s4.sync.interval", 0, "buffer.memory", 16_384, "max.block.ms", 1000);
    patiently().ignoreExceptions().until(() -> !producer.partitionsFor(topic).isEmpty());
    Sending.values(producer, topic, BEFORE);
    // A batch keeps its memory until its callbacks have returned.
    Runnable release = holdNetworkThread(producer);

    assertThat(retryInCallback(producer, record(null, "v"), release))
        .isInstanceOf(BufferExhaustedException.class);
    Sending.values(producer, topic, AFTER);
    assertReads(List.of("held", "retry"));
  }

  @ParameterizedTest(name = "interval {0}, values of {1} bytes")
  @CsvSource({"1, 1, 0", "0, 1, 2", "0, 100, 1"})
  void recordsSealedBeforeAFailureIsKnownAreLostOnlyInStreamModeAndAtMostTwo(
      int interval, int size, int lost) {
    Producer<String, String> producer =
        clients.producer("s4.sync.interval", interval, "batch.size", 5000);
    List<String> later = numbered("v".repeat(size), 5);
    // Until its release, no failure can become known.
    Runnable release = holdNetworkThread(producer);
    var doomed = producer.send(record(null, LARGE));
    var sends = later.stream().map(value -> producer.send(record(null, value))).toList();
    release.run();
    producer.flush();

    assertThatThrownBy(doomed::get).hasCauseInstanceOf(RecordTooLargeException.class);
    sends.forEach(Sending::result);
    List<String> read = clients.values(topic, "s4.unsynchronized", "skip");
    assertThat(read.subList(1, read.size())).isEqualTo(later.subList(lost, 5));
    assertThat(clients.keyring.total("records-skipped")).isEqualTo(lost);
  }
}
