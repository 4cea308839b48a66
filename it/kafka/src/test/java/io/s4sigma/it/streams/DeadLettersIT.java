package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import io.s4sigma.fields.S4FieldSerde;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.LogCapture;
import io.s4sigma.it.support.OutageProvider;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TestKeyring;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.errors.LogAndContinueExceptionHandler;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The guide's dead letters on a real broker. */
@Timeout(120)
class DeadLettersIT {
  private static final String CARD = "card 4000-0002";

  private final String id = TestKafka.uniqueName("letters");
  private final String in = TestKafka.newTopic("payments", 1);
  private final String out = TestKafka.newTopic("doubled", 1);
  private final String dead = TestKafka.newTopic("dead", 1);
  private final TestKeyring keyring = new TestKeyring();
  private final Map<String, String> keys = Map.of("s4.keyring.path", keyring.path().toString());
  private final Serde<String> sealed = Keys.serde(keys);

  @TempDir Path state;

  @AfterEach
  void close() throws IOException {
    sealed.close();
    keyring.close();
  }

  private Map<String, Object> settings() {
    Map<String, Object> settings = new DocPage("guides/streams.md").properties("Dead letters");
    settings.put("errors.dead.letter.queue.topic.name", dead);
    settings.putAll(Keys.asDefault(keys));
    return settings;
  }

  private byte[] seal(String value) {
    return sealed.serializer().serialize(in, value);
  }

  /** Doubles numbers, with the default serde where one is null. */
  private Running start(Map<String, ?> settings, Serde<String> reads, Serde<String> writes) {
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(in, Consumed.with(Serdes.String(), reads))
        .mapValues(value -> String.valueOf(2 * Integer.parseInt(value)))
        .to(out, Produced.with(Serdes.String(), writes));
    return new Running(id, builder, state, settings);
  }

  private List<String> results() {
    return Log.read(out).stream()
        .map(record -> sealed.deserializer().deserialize(out, record.value()))
        .toList();
  }

  private void runUntil(Map<String, ?> settings, String... results) {
    Running app = start(settings, null, null);
    try (app) {
      Log.soon().untilAsserted(() -> assertThat(results()).containsExactly(results));
    }
  }

  @Test
  void badRecordsAreSetAsideAsReceivedAndTheCardIsNowhere() {
    byte[] card = seal(CARD);
    byte[] forged = seal("7");
    forged[forged.length - 1] ^= 1;
    byte[] plain = Log.bytes("9");
    Log.write(in, List.of(seal("1"), card, seal("2"), forged, plain, seal("3")));
    try (LogCapture logs = new LogCapture(Level.INFO, "io.s4sigma", "org.apache.kafka.streams")) {
      runUntil(settings(), "2", "4", "6");
      assertThat(logs.lines())
          .anyMatch(line -> line.contains("NumberFormatException"))
          .noneMatch(line -> line.contains(CARD));
    }

    assertThat(Log.read(dead))
        .extracting(ConsumerRecord::value)
        .containsExactlyInAnyOrder(card, forged, plain);
    assertThat(TestKafka.diskContains(dead, "java.lang.NumberFormatException")).isTrue();
    assertThat(List.of(in, out, dead)).noneMatch(topic -> TestKafka.diskContains(topic, CARD));
  }

  @Test
  void anOutageStopsTheApplicationAndCostsNoRecord() {
    Log.write(in, List.of(seal("1"), seal("2")));
    Map<String, Object> settings = Clients.with(settings(), OutageProvider.settings(keyring));
    OutageProvider.down(keyring);
    try (Running app = start(settings, null, null)) {
      assertThat(app.failure()).hasStackTraceContaining("keys-unavailable");
    } finally {
      OutageProvider.up(keyring);
    }
    assertThat(Log.positions(id)).isEmpty();

    runUntil(Clients.with(settings, "s4.keyring.reload.ms", 100), "2", "4");
    assertThat(Log.read(dead)).isEmpty();
  }

  @Test
  void aDeadLetterThatTheBrokerRejectsStopsTheApplicationBeforeItsRecord() {
    Log.configure(dead, "max.message.bytes=100");
    Log.write(in, List.of(seal(CARD), seal("1")));
    try (Running app = start(settings(), null, null)) {
      assertThat(app.failure()).hasStackTraceContaining("RecordTooLargeException");
    }
    assertThat(Log.positions(id)).isEmpty();
  }

  @Test
  void aBadRecordOfAGlobalTableStopsTheApplication() {
    StreamsBuilder builder = new StreamsBuilder();
    builder.globalTable(in, Materialized.as(Stores.inMemoryKeyValueStore("all")));
    try (Running app = new Running(id, builder, state, settings())) {
      Log.write(List.of(new ProducerRecord<>(in, Log.bytes("k"), Log.bytes("plain"))));
      assertThat(app.failure()).hasStackTraceContaining("not-encrypted");
    }
  }

  @Test
  void aSerdeForOneOperatorRefusesKafkasDeadLettersBeforeTheFirst() {
    Log.write(in, List.of(seal(CARD)));
    try (Running app = start(Map.of("errors.dead.letter.queue.topic.name", dead), sealed, sealed)) {
      assertThat(app.failure()).hasStackTraceContaining("S4StreamsExceptionHandler");
    }
    assertThat(Log.read(dead)).isEmpty();
  }

  @Test
  void aHandlerThatContinuesCannotSwallowItsOwnRefusal() {
    Log.write(in, List.of(Log.bytes("{}")));
    var settings =
        Map.of("deserialization.exception.handler", LogAndContinueExceptionHandler.class);
    var card = Map.of("s4.keyring.path", keyring.path().toString(), "s4.fields", "card");
    try (Serde<String> fields = new S4FieldSerde<>(Serdes.String(), card);
        Running app = start(settings, fields, fields)) {
      assertThat(app.failure()).hasStackTraceContaining("would drop good records");
    }
    assertThat(Log.positions(id)).isEmpty();
  }

  @Test
  void aSerdeThatOnlyWritesForOneOperatorStillRefusesKafkasHandlers() {
    Log.write(in, List.of(Log.bytes("1")));
    Map<String, Object> settings = new HashMap<>();
    settings.put("errors.dead.letter.queue.topic.name", dead);
    try (Running app = start(settings, Serdes.String(), sealed)) {
      assertThat(app.failure()).hasStackTraceContaining("S4StreamsExceptionHandler");
    }
    assertThat(Log.read(dead)).isEmpty();
    assertThat(Log.positions(id)).isEmpty();
  }
}
