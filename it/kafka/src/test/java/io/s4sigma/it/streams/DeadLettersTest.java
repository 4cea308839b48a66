package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.Secret;
import io.s4sigma.fields.S4FieldSerde;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.kafka.S4Serde;
import io.s4sigma.kafka.S4StreamsExceptionHandler;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.errors.LogAndContinueExceptionHandler;
import org.apache.kafka.streams.errors.LogAndContinueProcessingExceptionHandler;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What S4StreamsExceptionHandler sets aside, where it stops, and which handlers are refused. */
class DeadLettersTest {
  private static final String CARD = "card 4000-0002";
  private static final String TOPIC = "errors.dead.letter.queue.topic.name";
  private static final Map<String, String> KEY = Map.of("s4.key", Secret.random().reveal());

  private final Serde<String> sealed = Keys.serde(KEY);
  private final byte[] card = sealed.serializer().serialize("in", CARD);
  private final StreamsBuilder builder = new StreamsBuilder();
  private final Map<String, Object> settings =
      new DocPage("guides/streams.md").properties("Dead letters");

  DeadLettersTest() {
    settings.put(TOPIC, "dead");
    settings.putAll(Keys.asDefault(KEY));
    settings.putAll(Drive.inMemory("none"));
  }

  @AfterEach
  void close() {
    sealed.close();
  }

  private KStream<String, String> in() {
    return builder.stream("in");
  }

  private List<TestRecord<String, byte[]>> letters(Consumer<TopologyTestDriver> action) {
    try (TopologyTestDriver driver =
        new TopologyTestDriver(builder.build(), Drive.settings(settings))) {
      action.accept(driver);
      return driver
          .createOutputTopic("dead", new StringDeserializer(), new ByteArrayDeserializer())
          .readRecordsToList();
    }
  }

  private static void pipe(TopologyTestDriver driver, byte[] value) {
    var headers = new RecordHeaders().add("trace", Log.bytes("t1"));
    driver
        .createInputTopic("in", new StringSerializer(), new ByteArraySerializer())
        .pipeInput(new TestRecord<>("k", value, headers));
  }

  /** The headers of the one dead letter that a value leads to. */
  private Map<String, String> setAside(byte[] value) {
    List<TestRecord<String, byte[]>> letters = letters(driver -> pipe(driver, value));
    assertThat(letters).hasSize(1);
    assertThat(letters.get(0).key()).isEqualTo("k");
    assertThat(letters.get(0).value()).isEqualTo(value);
    return Stream.of(letters.get(0).headers().toArray())
        .collect(Collectors.toMap(Header::key, header -> Log.text(header.value())));
  }

  private void assertStops(byte[] value, String why) {
    assertThat(
            letters(
                driver ->
                    assertThatThrownBy(() -> pipe(driver, value)).hasStackTraceContaining(why)))
        .isEmpty();
  }

  @Test
  void anUnreadableRecordKeepsItsHeadersAndGainsItsReasonAndPlace() {
    in().to("out");
    assertThat(setAside(Log.bytes("plain")))
        .isEqualTo(
            Map.of(
                "trace", "t1",
                "__streams.errors.exception", "io.s4sigma.kafka.S4SerializationException",
                "__streams.errors.message", "not-encrypted",
                "__streams.errors.topic", "in",
                "__streams.errors.partition", "0",
                "__streams.errors.offset", "0"));
  }

  @Test
  void whatAProcessorPutIntoTheKeyOrTheHeadersStaysOut() {
    settings.put("s4.wrapped.errors", "show");
    in().process(
            () ->
                new ContextualProcessor<String, String, String, String>() {
                  @Override
                  public void process(Record<String, String> record) {
                    record.headers().add("card", Log.bytes(record.value()));
                    context().forward(record.withKey(record.value()));
                  }
                })
        .mapValues(value -> Integer.parseInt(value));
    assertThat(setAside(card).toString()).contains("NumberFormatException").doesNotContain(CARD);
  }

  @Test
  void aResultThatCannotBeSerializedSetsItsInputAside() {
    Serializer<String> picky = (topic, value) -> new byte[Integer.parseInt(value)];
    in().to("out", Produced.valueSerde(Serdes.serdeFrom(picky, new StringDeserializer())));
    assertThat(setAside(card).toString()).contains("NumberFormatException").doesNotContain(CARD);
  }

  @Test
  void aRecordUnderAnUnknownKeyWaits() {
    in().to("out");
    try (Serde<String> other = Keys.serde(Map.of("s4.key", Secret.random().reveal()))) {
      assertStops(other.serializer().serialize("in", "good"), "unknown-key");
    }
  }

  @Test
  void unlessItsKeyIdIsDeclaredForged() {
    settings.put("s4.forged.keys", "*");
    in().to("out");
    try (Serde<String> other = Keys.serde(Map.of("s4.key", Secret.random().reveal()))) {
      assertThat(setAside(other.serializer().serialize("in", "x"))).containsValue("not-authentic");
    }
  }

  @Test
  void aBoundValueOpensInADeadLetterTopicThatIsNamedAfterItsOwn() {
    in().mapValues(value -> Integer.parseInt(value));
    try (Serde<String> client = Keys.binding(KEY)) {
      byte[] bound = client.serializer().serialize("in", CARD);
      setAside(bound);
      assertThat(client.deserializer().deserialize("in-dlt", bound)).isEqualTo(CARD);
    }
  }

  @Test
  void aRecordWhoseResultHasNoKeyWaits() {
    String reads = Keys.keyring(Keys.line(Secret.random(), "read"));
    try (Serde<String> keyless = Keys.serde(Map.of("s4.keyring", reads))) {
      in().mapValues(value -> value).to("out", Produced.valueSerde(keyless));
      assertStops(card, "no-writing-key");
    }
  }

  @Test
  void anUnreadableStoreIsNotTheRecordsFault() {
    Serde<String> oldState = Serdes.serdeFrom(new StringSerializer(), sealed.deserializer());
    in().groupByKey().reduce(Parts::pair, Materialized.with(Serdes.String(), oldState)).toStream();
    assertStops(card, "not-encrypted");
  }

  @Test
  void aRepartitionedRecordHasItsCardInTheKeyAndStopsTheApplication() {
    in().selectKey((key, value) -> value).repartition().mapValues(v -> Integer.parseInt(v));
    assertStops(card, "NumberFormatException");
  }

  @Test
  void soDoesARecordThatStreamsNoLongerHas() {
    KStream<String, String> in = in();
    in.to("out");
    in.mapValues(value -> Integer.parseInt(value));
    assertStops(card, "NumberFormatException");
  }

  @Test
  void soDoesAPunctuator() {
    in().process(
            () ->
                new Processor<String, String, Void, Void>() {
                  @Override
                  public void init(ProcessorContext<Void, Void> context) {
                    context.schedule(
                        Duration.ofMillis(1),
                        PunctuationType.STREAM_TIME,
                        time -> Integer.parseInt(CARD));
                  }

                  @Override
                  public void process(Record<String, String> record) {}
                });
    assertStops(card, "NumberFormatException");
  }

  @Test
  void withoutATopicNothingIsDropped() {
    settings.remove(TOPIC);
    in().to("out");
    assertStops(Log.bytes("plain"), "not-encrypted");
  }

  @ParameterizedTest
  @ValueSource(strings = {"deserialization", "processing", "production"})
  void deadLettersAreRefusedUnlessEachHandlerIsOurs(String kind) {
    String name = kind + ".exception.handler";
    settings.remove(name);
    settings.put("default.value.serde", Serdes.StringSerde.class);
    in().to("out");
    assertThatThrownBy(() -> letters(driver -> {})).hasStackTraceContaining("Set " + name + " to");
  }

  @Test
  void aSerdeRefusesKafkasDeadLettersAndTheHandlersThatDrop() {
    Map<String, Object> unsafe =
        Map.of(
            TOPIC,
            "dead",
            "deserialization.exception.handler",
            LogAndContinueExceptionHandler.class,
            "default.deserialization.exception.handler",
            LogAndContinueExceptionHandler.class.getName(),
            "processing.exception.handler",
            LogAndContinueProcessingExceptionHandler.class);
    unsafe.forEach(
        (name, value) -> {
          Map<String, Object> whole = new HashMap<>(KEY);
          whole.put(name, value);
          Map<String, Object> fields = new HashMap<>(whole);
          fields.put("s4.fields", "card");
          List<Runnable> ways =
              List.of(
                  () -> new S4Serde<>().configure(whole, false),
                  () -> new S4Serde<>(Serdes.String(), whole).close(),
                  () -> new S4FieldSerde<>().configure(fields, false),
                  () -> new S4FieldSerde<>(Serdes.String(), fields).close());
          for (Runnable way : ways) {
            assertThatThrownBy(way::run)
                .isInstanceOf(ConfigException.class)
                .hasMessageStartingWith(name)
                .hasMessageContaining(S4StreamsExceptionHandler.class.getName());
          }
        });
  }

  @Test
  void anOlderNameCountsOnlyWithoutTheNewerOne() {
    settings.put("default.deserialization.exception.handler", LogAndContinueExceptionHandler.class);
    settings.put(
        "default.production.exception.handler", settings.remove("production.exception.handler"));
    in().to("out");
    assertThat(setAside(Log.bytes("plain"))).containsValue("not-encrypted");
  }
}
