package io.s4sigma.it.streams;

import static io.s4sigma.it.streams.PeopleStore.ERASED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.broker.Topics;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.GlobalKTable;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.Joined;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Erasure in applications on a real broker, which restore their tables and show their topology. */
@Timeout(600)
class PeopleIT {
  private final String id = TestKafka.uniqueName("people");
  private final StreamsBuilder builder = new StreamsBuilder();
  private final String in = topic("in");
  private PeopleStore people;

  @TempDir Path folder;

  @BeforeEach
  void makeStore() {
    people = new PeopleStore(folder);
  }

  /** Named as the application's internal topics are. */
  private String topic(String name) {
    Topics.create(TestKafka.admin(), id + "-" + name, 1, Map.of());
    return id + "-" + name;
  }

  /** Takes "key=value" for a record of the person that the key names, and "key" for a tombstone. */
  private void send(String topic, String... records) {
    try (Serde<String> serde = Keys.serde(people.writer("header:owner"))) {
      Log.write(
          List.of(records).stream()
              .map(record -> record.split("=", -1))
              .map(
                  parts -> {
                    byte[] key = Log.bytes(parts[0]);
                    Headers headers = new RecordHeaders().add("owner", key);
                    String value = parts.length == 1 ? null : parts[1];
                    byte[] sealed = serde.serializer().serialize(topic, headers, value);
                    return new ProducerRecord<>(topic, 0, key, sealed, headers);
                  })
              .toList());
    }
  }

  private List<String> opened(String topic) {
    return Log.read(topic).stream()
        .map(record -> Log.text(record.key()) + "=" + people.open(topic, record.value()))
        .toList();
  }

  private void await(String topic, String... records) {
    Log.soon().untilAsserted(() -> assertThat(opened(topic)).containsExactly(records));
  }

  /** Each start has an empty state directory. */
  private Running start(StreamsBuilder topology, Map<String, ?> settings) {
    return new Running(id, topology, folder.resolve(TestKafka.uniqueName("state")), settings);
  }

  private void assertRefused(Map<String, ?> settings, String message) {
    try (Running app = start(builder, settings)) {
      assertThat(app.failure()).hasStackTraceContaining(message);
    }
  }

  @Test
  void restoredTablesGoOnWithoutTheirErasedRows() throws InterruptedException {
    String names = topic("names");
    String cities = topic("cities");
    String changes = topic("changes");
    String out = topic("out");
    Map<String, Object> settings = people.documented();
    settings.put("topology.optimization", "all");
    send(names, "alice=Alice", "bob=Bob", "carol=Carol");
    send(cities, "alice=Aarhus", "bob=Bern");
    send(in, "alice=1", "bob=2");
    try (Running app = start(enriching(names, cities, changes, out), settings)) {
      await(changes, "alice=Alice", "bob=Bob", "carol=Carol");
      await(out, "alice=1+Alice+Aarhus", "bob=2+Bob+Bern");
      assertThat(app.rows("names")).hasSize(3);
    }
    send(in, "alice=3");
    people.erase("alice");
    people.erase("carol");

    try (Running app = start(enriching(names, cities, changes, out), settings)) {
      send(in, "bob=4", "alice=5");
      await(out, "alice=" + ERASED, "bob=2+Bob+Bern", "bob=4+Bob+Bern", "alice=5+null+null");
      assertThat(app.rows("names"))
          .containsOnly(entry("alice", null), entry("bob", "Bob"), entry("carol", null));
      assertThat(app.rows("cities")).containsOnly(entry("alice", null), entry("bob", "Bern"));

      send(names, "alice=Alice again");
      await(changes, "alice=" + ERASED, "bob=Bob", "carol=" + ERASED, "alice=Alice again");
      send(names, "carol");
      Log.soon().until(() -> opened(changes).contains("carol=null"));
      assertThat(app.rows("names"))
          .containsOnly(entry("alice", "Alice again"), entry("bob", "Bob"));

      // The global thread meets an erased record, and then the update of a row that was erased.
      var erased = Log.read(cities).get(0);
      Log.write(List.of(new ProducerRecord<>(cities, Log.bytes("bob"), erased.value())));
      send(cities, "alice=Accra");
      Log.soon().until(() -> "Accra".equals(app.rows("cities").get("alice")));
      assertThat(app.rows("cities")).containsEntry("bob", "Bern");
    }
    assertThat(opened(changes)).hasSize(5);
    assertThat(Log.topics()).doesNotContain(id + "-names-changelog");
    assertThat(people.liveKeys()).isEqualTo(2);
  }

  @Test
  @Tag("slow")
  void operatorsOnRestoredTablesTakeAnErasedRowForAMissingOne() throws InterruptedException {
    String right = topic("right");
    String out = topic("out");
    Map<String, Object> settings = people.documented();
    settings.put("s4.person", "none");
    settings.remove("default.key.serde");
    settings.putAll(Map.of("topology.optimization", "all", "statestore.cache.max.bytes", 0));
    send(right, "alice=A", "bob=B");
    send(in, "alice=bob", "bob=alice");
    Running first = start(joining(right, out), settings);
    try (first) {
      Log.soon().until(() -> opened(out).size() == 8);
    }
    people.erase("alice");

    // Each of bob's rows now meets an erased one, and alice comes back on the left.
    Running second = start(joining(right, out), settings);
    try (second) {
      send(right, "bob=B2");
      Log.soon().until(() -> opened(out).contains("left bob=alice+B2"));
      send(in, "bob=alice", "alice=bob");
      Log.soon()
          .until(
              () ->
                  opened(out)
                      .containsAll(List.of("foreign alice=bob+B2", "groups bob=alice+alice")));
    }

    assertThat(opened(out).stream().skip(8).filter(result -> !result.startsWith("groups")))
        .containsOnly(
            "inner bob=alice+B2",
            "left bob=alice+B2",
            "left alice=bob+null",
            "foreign alice=bob+B2");
    assertThat(opened(out)).noneMatch(result -> result.endsWith("=null"));
  }

  private StreamsBuilder joining(String rightTopic, String out) {
    StreamsBuilder topology = new StreamsBuilder();
    KTable<String, String> left = topology.table(in);
    KTable<String, String> right = topology.table(rightTopic);
    Stream.of(
            entry("inner", left.join(right, Parts::pair)),
            entry("left", left.leftJoin(right, Parts::pair)),
            entry("foreign", left.join(right, value -> value, Parts::pair)),
            entry(
                "groups",
                left.groupBy((key, value) -> KeyValue.pair(value, key))
                    .reduce(Parts::pair, (all, gone) -> all + "-" + gone)))
        .forEach(
            each ->
                each.getValue()
                    .toStream()
                    .selectKey((key, value) -> each.getKey() + " " + key)
                    .to(out));
    return topology;
  }

  private StreamsBuilder enriching(String names, String cities, String changes, String out) {
    StreamsBuilder topology = new StreamsBuilder();
    KTable<String, String> table = topology.table(names, Materialized.as("names"));
    GlobalKTable<String, String> global = topology.globalTable(cities, Materialized.as("cities"));
    table.toStream().to(changes);
    topology.<String, String>stream(in)
        .leftJoin(table, Parts::pair)
        .leftJoin(global, (key, value) -> key, Parts::pair)
        .to(out);
    return topology;
  }

  @Test
  @Tag("slow")
  void anOutputThatIsNamedLikeAnInternalTopicIsErasedAndARealOneIsNot()
      throws InterruptedException {
    String first = topic("copy-repartition");
    String second = topic("copy-changelog");
    KStream<String, String> input = builder.stream(in);
    input.to(first);
    input.repartition(Repartitioned.as("real")).to(second);
    input.groupBy((key, value) -> "nobody").reduce(Parts::pair, Materialized.as("all"));
    send(in, "alice=1", "bob=2");
    Map<String, Object> settings = people.documented();
    settings.put("repartition.purge.interval.ms", Long.MAX_VALUE);

    try (Running app = start(builder, settings)) {
      await(second, "alice=1", "bob=2");
      Log.soon().until(() -> "1+2".equals(app.rows("all").get("nobody")));
    }
    people.erase("alice");

    assertThat(opened(first)).containsExactly("alice=" + ERASED, "bob=2");
    assertThat(opened(second)).containsExactly("alice=" + ERASED, "bob=2");
    assertThat(opened(id + "-real-repartition")).containsExactly("alice=1", "bob=2");
    assertThat(opened(id + "-all-changelog")).endsWith("nobody=1+2");
    assertThat(people.liveKeys()).isOne();
  }

  @Test
  @Tag("slow")
  void stateThatGoesByAnOutputsNameIsStillNobodys() {
    String buffered = topic("buffered");
    String looped = topic("looped");
    var versions = Stores.persistentVersionedKeyValueStore("versions", Duration.ofDays(2));
    KTable<String, String> table = builder.table(topic("table"), Materialized.as(versions));
    Joined<String, String, String> waiting = Joined.as(buffered);
    builder.<String, String>stream(in)
        .leftJoin(table, Parts::pair, waiting.withGracePeriod(Duration.ofDays(1)))
        .to(buffered);
    builder.stream(in).filter((key, value) -> false).to(looped);
    builder.globalTable(looped, Materialized.as("looped"));

    try (Running app = start(builder, people.documented());
        Serde<String> nobodys = Keys.serde(people.keyring)) {
      app.rows("looped");
      byte[] value = nobodys.serializer().serialize(in, "1");
      Log.write(
          List.of(
              new ProducerRecord<>(in, Log.bytes("alice"), value),
              new ProducerRecord<>(looped, Log.bytes("bob"), value)));
      Log.soon().until(() -> app.rows("looped").containsKey("bob") && !Log.positions(id).isEmpty());
    }

    assertThat(people.liveKeys()).isZero();
  }

  @Test
  @Tag("slow")
  void anOperatorsSerdeRefusesAnApplicationWithoutTheHandler() {
    builder.stream(in, Consumed.with(Serdes.String(), Keys.serde(people.reader())))
        .foreach((key, value) -> {});
    send(in, "alice=1");

    assertRefused(Map.of(), "Set deserialization.exception.handler");
  }

  @Test
  @Tag("slow")
  void anExtractorMayNotNameAnOutputLikeARepartitionTopic() {
    String out = topic("out-repartition");
    builder.stream(in).to((key, value, context) -> out);
    send(in, "alice=1");

    assertRefused(people.documented(), "named like a repartition topic");
    assertThat(Log.read(out)).isEmpty();
  }

  private Map<String, Object> byHeader() {
    Map<String, Object> settings = people.documented();
    settings.put("s4.person", "header:owner");
    settings.remove("default.key.serde");
    return settings;
  }

  @Test
  @Tag("slow")
  void aHeaderOutlastsARepartitionAndAJoinWithATable() throws InterruptedException {
    String out = topic("out");
    builder.<String, String>stream(in)
        .selectKey((key, value) -> value)
        .leftJoin(builder.<String, String>table(topic("products")), Parts::pair)
        .to(out);
    send(in, "alice=1", "bob=2");

    Running app = start(builder, byHeader());
    try (app) {
      await(out, "1=1+null", "2=2+null");
    }
    people.erase("alice");

    assertThat(opened(out)).containsExactly("1=" + ERASED, "2=2+null");
  }

  @Test
  @Tag("slow")
  void aRepartitionDoesNotHideThatAHeaderMayBeAnotherRecords() {
    String out = topic("out");
    KStream<String, String> input = builder.stream(in);
    input
        .outerJoin(input, Parts::pair, JoinWindows.ofTimeDifferenceWithNoGrace(Duration.ofDays(1)))
        .repartition()
        .to(out);
    send(in, "alice=1");

    assertRefused(byHeader(), "may have the headers of another record");
    assertThat(Log.read(out)).isEmpty();
  }
}
