package io.s4sigma.it.streams;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.Secret;
import io.s4sigma.fields.S4FieldSerde;
import io.s4sigma.fields.S4FieldSerializer;
import io.s4sigma.it.streams.FieldSerdeResultsTest.FromJson;
import io.s4sigma.it.streams.FieldSerdeResultsTest.ToJson;
import io.s4sigma.kafka.S4Serializer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.Joined;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.StreamJoined;
import org.apache.kafka.streams.kstream.Suppressed;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.WindowedSerdes;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** An instance of ours is refused as the serde of record keys, before any result comes out. */
class SealedKeysTest {
  private static final String REFUSAL = "is being used for record keys";
  private static final Map<String, String> KEY = Map.of("s4.key", Secret.random().reveal());
  private static final Map<String, String> FIELDS =
      Map.of("s4.key", Secret.random().reveal(), "s4.fields", "text");
  private static final Serde<String> PLAIN = Serdes.String();
  private static final TimeWindows WINDOWS = TimeWindows.ofSizeWithNoGrace(ofMillis(100));

  private final Serde<String> sealed = Keys.serde(KEY);

  /** Each way to name a key serde. */
  enum Place {
    GROUPED,
    REGROUPED,
    REGROUPED_TABLE,
    PRODUCED,
    PRODUCED_WINDOWS,
    PRODUCED_SESSIONS,
    REPARTITIONED,
    MATERIALIZED,
    WINDOW_STORE,
    SESSION_STORE,
    STREAM_JOINED,
    JOINED_WITH_GRACE,
    SUPPRESSED,
    PRIMARY_KEY,
    FOREIGN_KEY,
    STORE_BUILDER;

    KStream<?, ?> build(StreamsBuilder builder, Serde<String> keys) {
      KStream<String, String> in = builder.stream("in");
      KStream<String, String> moved = in.selectKey((key, value) -> value);
      return switch (this) {
        case GROUPED -> in.groupByKey(Grouped.with(keys, keys)).count().toStream();
        case REGROUPED -> moved.groupByKey(Grouped.with(keys, PLAIN)).count().toStream();
        case REGROUPED_TABLE ->
            in.toTable().groupBy(KeyValue::pair, Grouped.with(keys, PLAIN)).count().toStream();
        case PRODUCED -> to(in, keys);
        case PRODUCED_WINDOWS ->
            to(
                in.groupByKey().windowedBy(WINDOWS).reduce(Parts::pair).toStream(),
                new WindowedSerdes.TimeWindowedSerde<>(keys, 100));
        case PRODUCED_SESSIONS -> to(sessions(in, PLAIN), sessionSerde(keys));
        case REPARTITIONED -> in.repartition(Repartitioned.with(keys, PLAIN));
        case MATERIALIZED ->
            in.toTable(
                    Materialized.<String, String>as(Stores.inMemoryKeyValueStore("table"))
                        .withKeySerde(keys))
                .toStream();
        case WINDOW_STORE ->
            in.groupByKey(Grouped.with(keys, PLAIN)).windowedBy(WINDOWS).count().toStream();
        case SESSION_STORE -> sessions(in, keys);
        case STREAM_JOINED ->
            in.outerJoin(
                builder.<String, String>stream("other"),
                Parts::pair,
                JoinWindows.ofTimeDifferenceWithNoGrace(ofMillis(10)),
                StreamJoined.with(keys, PLAIN, PLAIN));
        case JOINED_WITH_GRACE ->
            in.leftJoin(
                builder.table(
                    "other",
                    Materialized.<String, String>as(
                        Stores.persistentVersionedKeyValueStore("versions", ofMillis(100)))),
                Parts::pair,
                Joined.with(keys, PLAIN, PLAIN, "app-join", ofMillis(10)));
        case SUPPRESSED ->
            table(in, PLAIN)
                .filter((key, value) -> true, Materialized.with(keys, PLAIN))
                .suppress(
                    Suppressed.untilTimeLimit(ofMillis(10), Suppressed.BufferConfig.unbounded()))
                .toStream();
        case PRIMARY_KEY ->
            table(in, PLAIN)
                .filter((key, value) -> true, Materialized.with(keys, PLAIN))
                .leftJoin(builder.<String, String>table("other"), value -> value, Parts::pair)
                .toStream();
        case FOREIGN_KEY ->
            table(in, PLAIN)
                .leftJoin(
                    builder.table("other", Consumed.with(keys, PLAIN)), value -> value, Parts::pair)
                .toStream();
        case STORE_BUILDER -> {
          builder.addStateStore(
              Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore("own"), keys, PLAIN));
          yield in.process(Storing::new, "own");
        }
      };
    }

    private static <K> KStream<?, ?> to(KStream<K, String> records, Serde<K> keys) {
      records.to("keyed", Produced.with(keys, PLAIN));
      return records;
    }
  }

  private static final class Storing extends ContextualProcessor<String, String, String, String> {
    @Override
    public void process(Record<String, String> record) {
      KeyValueStore<String, String> store = context().getStateStore("own");
      store.put(record.key(), record.value());
      context().forward(record);
    }
  }

  private static KTable<String, String> table(KStream<String, String> in, Serde<String> keys) {
    return in.toTable(Materialized.with(keys, PLAIN));
  }

  private static KStream<Windowed<String>, String> sessions(
      KStream<String, String> in, Serde<String> keys) {
    return in.groupByKey(Grouped.with(keys, PLAIN))
        .windowedBy(SessionWindows.ofInactivityGapWithNoGrace(ofMillis(10)))
        .reduce(Parts::pair)
        .toStream();
  }

  private static Serde<Windowed<String>> sessionSerde(Serde<String> inner) {
    return new WindowedSerdes.SessionWindowedSerde<>(inner);
  }

  @AfterEach
  void close() {
    sealed.close();
  }

  private static TopologyTestDriver driver(StreamsBuilder builder, long cacheBytes) {
    Map<String, Object> settings = new HashMap<>(Drive.inMemory("none"));
    settings.put("default.value.serde", Serdes.StringSerde.class);
    settings.put("statestore.cache.max.bytes", cacheBytes);
    return new TopologyTestDriver(builder.build(), Drive.settings(settings));
  }

  private static void pipe(TopologyTestDriver driver, String key) {
    driver
        .createInputTopic("in", new StringSerializer(), new StringSerializer())
        .pipeInput(key, "v");
  }

  private static void assertRefused(Place place, Serde<String> keys, long cacheBytes) {
    StreamsBuilder builder = new StreamsBuilder();
    place.build(builder, keys).map((key, value) -> KeyValue.pair("key", "result")).to("out");
    try (TopologyTestDriver driver = driver(builder, cacheBytes)) {
      assertThatThrownBy(() -> pipe(driver, "k")).hasStackTraceContaining(REFUSAL);
      assertThat(driver.producedTopicNames()).doesNotContain("keyed");
      if (!place.name().startsWith("PRODUCED")) {
        assertThat(driver.producedTopicNames()).doesNotContain("out");
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void whereverItIsNamed(Place place) {
    assertRefused(place, sealed, 1 << 20);
    try (Serde<String> another = Keys.serde(KEY)) {
      assertRefused(place, another, 0);
    }
  }

  static Stream<Serde<String>> kinds() {
    Serializer<String> bare = new S4Serializer<>(new StringSerializer(), KEY);
    Serializer<String> hidden = Keys.serde(KEY).serializer();
    return Stream.of(
        new S4FieldSerde<>(Serdes.serdeFrom(new ToJson(), new FromJson()), FIELDS),
        Serdes.serdeFrom(bare, new StringDeserializer()),
        Serdes.serdeFrom(new S4FieldSerializer<>(new ToJson(), FIELDS), new FromJson()),
        Serdes.serdeFrom((topic, key) -> hidden.serialize(topic, key), new StringDeserializer()));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void whicheverOfOursItIs(Serde<String> keys) {
    assertRefused(Place.GROUPED, keys, 0);
    assertRefused(Place.PRODUCED, keys, 0);
  }

  @Test
  void alsoAfterItHasServedValuesWell() {
    StreamsBuilder builder = new StreamsBuilder();
    KStream<String, String> in = builder.stream("in");
    in.to("out", Produced.with(PLAIN, sealed));
    in.filter((key, value) -> key.equals("rare")).groupByKey(Grouped.with(sealed, sealed)).count();
    try (TopologyTestDriver driver = driver(builder, 0)) {
      for (int i = 0; i < 2000; i++) {
        pipe(driver, "common");
      }
      assertThatThrownBy(() -> pipe(driver, "rare")).hasStackTraceContaining(REFUSAL);
    }
  }

  @Test
  void aQueryIsRefusedToo() {
    StreamsBuilder builder = new StreamsBuilder();
    Place.STORE_BUILDER.build(builder, sealed);
    try (TopologyTestDriver driver = driver(builder, 0)) {
      KeyValueStore<String, String> store = driver.getKeyValueStore("own");
      assertThatThrownBy(() -> store.get("k")).hasStackTraceContaining(REFUSAL);
      assertThatThrownBy(() -> store.prefixScan("k", sealed.serializer()))
          .hasStackTraceContaining(REFUSAL);
    }
  }

  @Test
  void aWindowAsAValueANullKeyAndAProcessorsOwnCallAreNoRecordKeys() {
    StreamsBuilder builder = new StreamsBuilder();
    KStream<String, String> in = builder.stream("in");
    sessions(in, PLAIN)
        .map((window, value) -> KeyValue.pair(value, window))
        .to("windows", Produced.with(PLAIN, sessionSerde(sealed)));
    in.selectKey((key, value) -> (String) null).to("unkeyed", Produced.with(sealed, sealed));
    in.mapValues(value -> sealed.serializer().serialize("own", value))
        .to("own", Produced.with(PLAIN, Serdes.ByteArray()));
    try (TopologyTestDriver driver = driver(builder, 0)) {
      pipe(driver, "k");
      assertThat(driver.producedTopicNames()).containsAll(List.of("windows", "unkeyed", "own"));
    }
  }
}
