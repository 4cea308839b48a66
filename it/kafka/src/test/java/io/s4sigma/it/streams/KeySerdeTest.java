package io.s4sigma.it.streams;

import static io.s4sigma.it.streams.Drive.inMemory;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.it.streams.Drive.Pair;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** With S4KeySerde each topology gives the plain results, and no topic shows a record key. */
class KeySerdeTest {
  private static final List<Event> EVENTS = Event.random(40, 35);

  /** The buffer of a join goes by the join's name, which is "t". */
  private final Map<String, String> keyring = MarkedKeys.keyring("app-* t-* t");

  private static Pair sealed(Map<String, String> keyring) {
    return new Pair(MarkedKeys.hidden(keyring), Keys.serde(keyring));
  }

  private static Drive drive(
      Scenario scenario, Map<String, ?> streams, Map<String, String> keyring) {
    Map<String, Object> settings = new HashMap<>(streams);
    settings.putAll(MarkedKeys.asDefault(keyring));
    return Drive.of(scenario, new Pair(null, null), sealed(keyring), settings, EVENTS);
  }

  /**
   * Streams orders what it emits at one moment by the bytes of the keys. Each key's order holds.
   */
  private static void assertPlainResults(Drive sealed, Scenario scenario, Map<String, ?> streams) {
    Drive plain = Drive.plain(scenario, streams, EVENTS);
    assertThat(plain.results()).hasSizeGreaterThan(2);
    assertThat(byKey(sealed)).isEqualTo(byKey(plain));
    assertThat(sealed.topicsWithPlaintext()).isEmpty();
  }

  private static Map<String, ?> byKey(Drive drive) {
    return drive.results().stream().collect(groupingBy(record -> record.key()));
  }

  /** Streams cannot suppress windows under any default key serde. */
  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "SUPPRESSED_WINDOWS")
  void asTheDefaultSerde(Scenario scenario) {
    assertPlainResults(drive(scenario, inMemory("none"), keyring), scenario, inMemory("none"));
  }

  @ParameterizedTest
  @EnumSource
  void perOperatorAndOptimized(Scenario scenario) {
    Drive sealed = Drive.of(scenario, sealed(keyring), sealed(keyring), inMemory("all"), EVENTS);
    assertPlainResults(sealed, scenario, inMemory("all"));
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource
  void inRocksDbWithAndWithoutHeaders(Scenario scenario) {
    for (String format : List.of("DEFAULT", "HEADERS")) {
      Map<String, String> streams = Map.of("dsl.store.format", format);
      Drive sealed = Drive.of(scenario, sealed(keyring), sealed(keyring), streams, EVENTS);
      assertPlainResults(sealed, scenario, streams);
    }
  }

  @Test
  void streamsCannotSuppressWindowsUnderAPlainDefaultKeySerdeEither() {
    var defaults = new Pair(null, Serdes.String());
    var text = new Pair(Serdes.String(), Serdes.String());
    assertThatThrownBy(
            () -> Drive.of(Scenario.SUPPRESSED_WINDOWS, defaults, text, inMemory("none"), EVENTS))
        .hasRootCauseInstanceOf(ClassCastException.class);
  }

  @Test
  void aSerdeThatAProducerHasUsedStillWorksInAStore() {
    Pair inside = sealed(keyring);
    ((ClusterResourceListener) inside.values().serializer()).onUpdate(new ClusterResource("c"));
    Drive sealed =
        Drive.of(Scenario.TABLE_AGGREGATE, inside, sealed(keyring), inMemory("none"), EVENTS);
    assertPlainResults(sealed, Scenario.TABLE_AGGREGATE, inMemory("none"));
  }

  @Test
  void withoutItTheSameSearchFindsTheKeys() {
    var open = MarkedKeys.keyring();
    Pair values = new Pair(MarkedKeys.plain(), Keys.serde(open));
    assertThat(
            Drive.of(Scenario.AGGREGATE, values, values, inMemory("none"), EVENTS)
                .topicsWithPlaintext())
        .anyMatch(topic -> topic.endsWith("-changelog"));
  }

  @Test
  void anInternalTopicWithoutTheSecretIsRefused() {
    assertThatThrownBy(() -> drive(Scenario.AGGREGATE, inMemory("none"), MarkedKeys.keyring("t-*")))
        .hasStackTraceContaining("-changelog. S4KeySerde needs a record-key secret");
  }

  @Test
  void aSecondSecretIsRefusedAlsoInAnotherInstance() {
    var two = MarkedKeys.keyring("t-left t-out app-*", "t-right");
    Map<String, Object> app = new HashMap<>(two);
    app.put("application.id", "app");
    MarkedKeys.hidden(app).serializer().serialize("t-left", "k");
    assertThatThrownBy(() -> MarkedKeys.hidden(app).serializer().serialize("t-right", "k"))
        .hasMessageContaining("but that of t-left is");

    app.put("application.id", "another");
    assertThat(MarkedKeys.hidden(app).serializer().serialize("t-right", "k")).isNotEmpty();
  }

  private void run(StreamsBuilder builder) {
    Properties settings = Drive.settings(inMemory("none"));
    settings.put("bootstrap.servers", "127.0.0.1:1");
    Drive.of(builder, sealed(keyring), settings, EVENTS);
  }

  /** Each test has topics of its own, as a thread remembers where it has met the key serde. */
  @Test
  void aPlainKeySerdeIsRefusedInASecondSinkAndInAStore() {
    Serde<String> values = Keys.serde(keyring);
    Consumed<String, String> hidden = Consumed.with(MarkedKeys.hidden(keyring), values);

    StreamsBuilder sink = new StreamsBuilder();
    var input = sink.stream("t-left", hidden);
    input.to("t-clear", Produced.with(MarkedKeys.hidden(keyring), values));
    input.to("t-clear", Produced.with(MarkedKeys.plain(), values));
    assertThatThrownBy(() -> run(sink))
        .hasStackTraceContaining("Topic t-clear. The keyring hides")
        .hasStackTraceContaining("Use S4KeySerde");

    StreamsBuilder store = new StreamsBuilder();
    store.stream("t-left", hidden)
        .groupByKey()
        .reduce(
            Parts::pair,
            Materialized.<String, String>as(Stores.inMemoryKeyValueStore("clear"))
                .withKeySerde(MarkedKeys.plain())
                .withValueSerde(values));
    assertThatThrownBy(() -> run(store))
        .hasStackTraceContaining("Topic app-clear-changelog. The keyring hides");
  }

  @Test
  void aRangeOfKeysIsRefusedAndOneKeyOrAllAreNot() {
    Pair serdes = sealed(keyring);
    StreamsBuilder builder = new StreamsBuilder();
    var groups =
        builder.stream("t-left", Consumed.with(serdes.keys(), serdes.values()))
            .groupByKey(Grouped.with(serdes.keys(), serdes.values()));
    groups.reduce(Parts::pair, Materialized.as(Stores.inMemoryKeyValueStore("table")));
    Duration second = Duration.ofSeconds(1);
    groups
        .windowedBy(TimeWindows.ofSizeWithNoGrace(second))
        .reduce(
            Parts::pair,
            Materialized.as(Stores.inMemoryWindowStore("windows", second, second, false)));
    try (var driver = new TopologyTestDriver(builder.build(), Drive.settings(Map.of()))) {
      driver
          .createInputTopic("t-left", serdes.keys().serializer(), serdes.values().serializer())
          .pipeInput("b", "1", 5);
      KeyValueStore<String, String> table = driver.getKeyValueStore("table");
      WindowStore<String, String> windows = driver.getWindowStore("windows");
      Instant start = Instant.EPOCH;

      IntStream.range(0, 1000).forEach(n -> table.get("b"));
      assertThatThrownBy(() -> table.range("a", "c")).hasMessageContaining("a range of keys");
      assertThatThrownBy(() -> table.prefixScan("b", serdes.keys().serializer()))
          .hasMessageContaining("a range of keys");
      assertThatThrownBy(() -> windows.fetch("a", "c", start, start))
          .hasMessageContaining("a range of keys");
      // Another thread has met no key of these stores, and an iterator reads the value first.
      assertThat(
              CompletableFuture.supplyAsync(
                      () -> first(windows.all()).value, work -> new Thread(work).start())
                  .join())
          .isEqualTo("1");
      assertThat(table.get("b")).isEqualTo("1");
      try (var all = table.all();
          var one = windows.fetch("b", start, start)) {
        assertThat(all).toIterable().containsExactly(KeyValue.pair("b", "1"));
        assertThat(one).toIterable().containsExactly(KeyValue.pair(0L, "1"));
      }
    }
  }

  private static <K> KeyValue<K, String> first(KeyValueIterator<K, String> entries) {
    try (entries) {
      return entries.next();
    }
  }

  @Test
  void headersAreRefused() {
    Map<String, Object> settings = new HashMap<>(inMemory("none"));
    settings.put("s4.headers", "user");
    assertThatThrownBy(() -> drive(Scenario.AGGREGATE, settings, keyring))
        .hasStackTraceContaining("Streams cannot use s4.headers");
  }
}
