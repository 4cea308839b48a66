package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.fields.S4FieldSerde;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerde;
import io.s4sigma.kafka.S4KeySerializer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.BiConsumer;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.WindowedSerdes;
import org.apache.kafka.streams.kstream.internals.TimeWindow;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How an application reads erased records, and finds the person of an output. */
class PeopleTest {
  private static final String UNSEEN = "the record's key was not seen";

  private final StreamsBuilder builder = new StreamsBuilder();
  private PeopleStore people;
  private Map<String, Object> settings;

  @TempDir Path folder;

  @BeforeEach
  void makeStore() {
    people = new PeopleStore(folder, "hidden-*");
    settings = people.documented();
    settings.putAll(Drive.inMemory("none"));
  }

  private TopologyTestDriver start() {
    Properties all = Drive.settings(settings);
    return new TopologyTestDriver(builder.build(all), all);
  }

  private byte[] seal(String person, String value) {
    try (Serde<String> serde = Keys.serde(people.writer("header:owner"))) {
      var headers = new RecordHeaders().add("owner", Log.bytes(person));
      return serde.serializer().serialize("in", headers, value);
    }
  }

  private void pipe(TopologyTestDriver driver, String key, byte[] value) {
    driver
        .createInputTopic("in", new StringSerializer(), new ByteArraySerializer())
        .pipeInput(key, value);
  }

  /** Gives the application a record of alice's and one of bob's. */
  private void pipeTwo(TopologyTestDriver driver) {
    pipe(driver, "alice", seal("alice", "a"));
    pipe(driver, "bob", seal("bob", "b"));
  }

  private List<String> opened(TopologyTestDriver driver, String topic) {
    return driver
        .createOutputTopic(topic, new ByteArrayDeserializer(), new ByteArrayDeserializer())
        .readValuesToList()
        .stream()
        .map(value -> people.open(topic, value))
        .toList();
  }

  private void assertOnlyTheFirstIsAlices(String... topics) throws InterruptedException {
    try (TopologyTestDriver driver = start()) {
      pipeTwo(driver);
      people.erase("alice");
      for (String topic : topics) {
        assertThat(opened(driver, topic)).as(topic).containsExactly(PeopleStore.ERASED, "b");
      }
    }
    assertThat(people.liveKeys()).isOne();
  }

  private void assertRefused(String message) {
    assertThatThrownBy(
            () -> {
              try (TopologyTestDriver driver = start()) {
                pipeTwo(driver);
              }
            })
        .hasStackTraceContaining(message);
  }

  private static <K, V> ProcessorSupplier<String, String, K, V> each(
      BiConsumer<ProcessorContext<K, V>, Record<String, String>> action) {
    return () ->
        new Processor<>() {
          private ProcessorContext<K, V> context;

          @Override
          public void init(ProcessorContext<K, V> given) {
            context = given;
          }

          @Override
          public void process(Record<String, String> record) {
            action.accept(context, record);
          }
        };
  }

  @Test
  void anErasedRecordIsPassedOverWithoutADeadLetter() throws InterruptedException {
    String handler = (String) settings.get("deserialization.exception.handler");
    settings.put("processing.exception.handler", handler);
    settings.put("production.exception.handler", handler);
    settings.put("errors.dead.letter.queue.topic.name", "dead");
    builder.stream("in").to("out");
    byte[] alices = seal("alice", "a");
    people.erase("alice");

    try (TopologyTestDriver driver = start()) {
      pipe(driver, "alice", alices);
      pipe(driver, "bob", seal("bob", "b"));
      assertThat(driver.producedTopicNames()).containsExactly("out");

      byte[] keyless = seal("bob", "no key");
      pipe(driver, null, keyless);
      pipe(driver, null, null);

      assertThat(opened(driver, "out")).containsExactly("b", null);
      assertThat(opened(driver, "dead")).containsExactly("no key");
    }
  }

  @Test
  void anApplicationWithoutTheHandlerIsRefused() {
    settings.remove("deserialization.exception.handler");
    builder.stream("in").foreach((key, value) -> {});

    assertThatThrownBy(this::start)
        .hasStackTraceContaining("Set deserialization.exception.handler");
  }

  @Test
  void anApplicationWithoutOutputsNeedsNoPerson() {
    settings.remove("s4.person");
    settings.remove("default.key.serde");
    builder.<String, String>stream("in")
        .groupBy((key, value) -> "all")
        .reduce(String::concat, Materialized.as("all"));

    try (TopologyTestDriver driver = start()) {
      pipeTwo(driver);
      assertThat(driver.getKeyValueStore("all").get("all")).isEqualTo("ab");
    }
  }

  @Test
  void anOutputNeedsToBeToldItsPerson() {
    settings.remove("s4.person");
    settings.remove("default.key.serde");
    builder.stream("in").to("out");

    assertRefused("s4.person.store is set, but s4.person is not");
  }

  @Test
  void anOutputMayBeCalledLikeAChangelogOrLikeATablesSource() throws InterruptedException {
    builder.globalTable("table");
    var input = builder.stream("in");
    input.to("app-x-changelog");
    input.to("table");

    assertOnlyTheFirstIsAlices("app-x-changelog", "table");
  }

  @Test
  void aWindowIsNoPartOfTheName() throws InterruptedException {
    Serde<String> keys = new S4KeySerde<>(Serdes.String(), people.writer("key"));
    builder.<String, String>stream("in")
        .groupByKey()
        .windowedBy(TimeWindows.ofSizeWithNoGrace(Duration.ofDays(1)))
        .reduce(String::concat)
        .toStream()
        .to("out", Produced.keySerde(new WindowedSerdes.TimeWindowedSerde<>(keys, 86_400_000)));

    assertOnlyTheFirstIsAlices("out");
  }

  @Test
  void hiddenKeysAndTheKeyWrappersShowThePersonToo() throws InterruptedException {
    settings = Map.of();
    Serde<String> values = Keys.serde(people.writer("key"));
    Serde<String> wrappers =
        Serdes.serdeFrom(
            new S4KeySerializer<>(new StringSerializer()),
            new S4KeyDeserializer<>(new StringDeserializer()));
    var input = builder.stream("in", Consumed.with(Serdes.String(), values));
    input.to("hidden-out", Produced.with(MarkedKeys.hidden(people.keyring), values));
    input.to("out", Produced.with(wrappers, values));

    assertOnlyTheFirstIsAlices("hidden-out", "out");
  }

  @Test
  void anApplicationHidesAllItsKeysOrNone() {
    builder.stream("in").to("hidden-out");

    assertRefused("but that of in is missing");
  }

  @Test
  void readableKeysMayBeAskedForByRange() {
    builder.table("in", Materialized.as("rows"));

    try (TopologyTestDriver driver = start()) {
      pipeTwo(driver);
      try (var range = driver.<String, String>getKeyValueStore("rows").range("b", "c")) {
        assertThat(range).toIterable().extracting(row -> row.value).containsExactly("b");
      }
    }
  }

  @Test
  void aKeyThatWasLookedUpDoesNotPassForTheRecordsOwn() {
    // The store goes by the output's name, and is given the headers that the sink gets.
    builder.addGlobalStore(
        Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore("rows"), null, null)
            .withLoggingDisabled(),
        "out",
        Consumed.with(Serdes.String(), Serdes.String()),
        PeopleTest.<Void, Void>each((context, record) -> {}));
    builder.<String, String>stream("in")
        .<String, String>process(
            each(
                (context, record) -> {
                  context.<KeyValueStore<String, String>>getStateStore("rows").get("mallory");
                  context.forward(record);
                }))
        .to("out", Produced.keySerde(Serdes.String()));

    assertRefused(UNSEEN);
    assertThat(people.liveKeys()).isOne();
  }

  @Test
  void aValueThatAProcessorSealsItselfIsNotTakenForState() {
    Serde<String> values = Keys.serde(people.writer("key"));
    builder.<String, String>stream("in")
        .groupByKey(Grouped.valueSerde(values))
        .reduce(String::concat)
        .toStream()
        .<String, String>process(
            each(
                (context, record) ->
                    values.serializer().serialize("out", record.headers(), record.value())));

    assertRefused(UNSEEN);
  }

  @Test
  void aWindowsSerdeAroundTheValuesIsNotTakenForAStore() {
    Serde<String> values = Keys.serde(people.writer("key"));
    builder.<String, String>stream("in")
        .mapValues(value -> new Windowed<>(value, new TimeWindow(0, 1)))
        .to(
            "out",
            Produced.with(Serdes.String(), new WindowedSerdes.TimeWindowedSerde<>(values, 1)));

    assertRefused(UNSEEN);
  }

  @Test
  void aHeaderIsNotTrustedAfterAnAggregation() {
    settings.put("s4.person", "header:owner");
    settings.remove("default.key.serde");
    builder.<String, String>stream("in").groupByKey().reduce(String::concat).toStream().to("out");

    assertRefused("may have the headers of another record");
  }

  @Test
  void aFieldNamesThePersonOfAnOutputButNotOfState() throws InterruptedException {
    settings = people.writer("field:name");
    settings.put("s4.fields", "name");
    Serde<String> fields = new S4FieldSerde<>(Serdes.String(), settings);
    settings = Drive.inMemory("all");
    builder
        .table("in", Consumed.with(Serdes.String(), fields), Materialized.as("rows"))
        .toStream()
        .to("out");
    String alice = "{\"name\":\"alice\"}";
    String bob = "{\"name\":\"bob\"}";
    String nobody = "{\"name\":null}";

    try (TopologyTestDriver driver = start()) {
      byte[] alices = fields.serializer().serialize("in", alice);
      pipe(driver, "1", alices);
      pipe(driver, "2", fields.serializer().serialize("in", bob));
      people.erase("alice");
      pipe(driver, "3", alices);

      assertThat(
              driver
                  .createOutputTopic("out", new StringDeserializer(), fields.deserializer())
                  .readValuesToList())
          .containsExactly(nobody, bob, nobody);
      assertThat(driver.getKeyValueStore("rows").get("1")).isEqualTo(alice);
    }
    assertThat(people.liveKeys()).isOne();
  }

  @Test
  void aPunctuatorNamesThePersonInAHeaderOfItsOwn() throws InterruptedException {
    settings.put("s4.person", "header:owner");
    settings.remove("default.key.serde");
    builder.<String, String>stream("in")
        .<String, String>process(
            each(
                (context, record) ->
                    context.schedule(
                        Duration.ofSeconds(1),
                        PunctuationType.WALL_CLOCK_TIME,
                        now -> {
                          var owner = new RecordHeaders().add("owner", Log.bytes(record.key()));
                          context.forward(new Record<>("k", record.value(), now, owner));
                        })))
        .to("out");

    try (TopologyTestDriver driver = start()) {
      pipeTwo(driver);
      driver.advanceWallClockTime(Duration.ofSeconds(1));
      people.erase("alice");
      assertThat(opened(driver, "out")).containsExactlyInAnyOrder(PeopleStore.ERASED, "b");
    }
  }
}
