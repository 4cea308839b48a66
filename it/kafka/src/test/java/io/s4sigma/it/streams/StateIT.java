package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cli.scan.EmbeddedRecord;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.TestKafka;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** S4Serde with real changelogs, repartition topics, caches and RocksDB files. */
@Timeout(600)
class StateIT {
  private static final List<Event> EVENTS = Event.random(60, 0);
  private static final List<Scenario> MAIN_KINDS =
      List.of(Scenario.REGROUPED_REDUCE, Scenario.SUPPRESSED_WINDOWS, Scenario.FOREIGN_KEY_JOIN);

  // Not the buffered join: after a restore, Streams gives other results there with any serde.
  private static final List<Scenario> MORE_KINDS =
      List.of(
          Scenario.TABLE_AGGREGATE,
          Scenario.SESSION_WINDOWS,
          Scenario.STREAM_JOIN,
          Scenario.STREAM_TABLE_JOIN,
          Scenario.NAMED_FOREIGN_KEY_LEFT_JOIN,
          Scenario.VERSIONED_FOREIGN_KEY_JOIN);

  private final Secret first = Secret.random();
  private final Secret second = Secret.random();
  private final Map<String, String> singleKey = Map.of("s4.key", first.reveal());
  private final String join = "join " + first.deriveJoinSecret().reveal();
  private final String rotated =
      Keys.keyring(join, Keys.line(first, "read"), Keys.line(second, "write"));

  @TempDir Path folder;

  /** Changes on the right alone: a join must match them with hashes that it stored earlier. */
  private static List<Event> newRightSide(int round) {
    return IntStream.range(0, 4)
        .mapToObj(
            n -> new Event("right", "k" + n, Event.MARKER + round + "-k0", 1590L + 4L * round + n))
        .toList();
  }

  private static void run(
      Deployment app, Map<String, String> keys, Map<String, String> streams, List<Event> events) {
    Map<String, Object> settings = Keys.asDefault(keys);
    settings.putAll(streams);
    try (Serde<String> outside = Keys.serde(keys)) {
      app.run(settings, outside, events);
    }
  }

  private void restoresAndStaysSealed(List<Scenario> scenarios, Map<String, String> streams)
      throws IOException {
    Deployment app = new Deployment(scenarios, folder);
    run(app, singleKey, streams, EVENTS.subList(0, 52));
    List<Event> rest = new ArrayList<>(EVENTS.subList(52, 60));
    rest.addAll(newRightSide(1));
    run(app, Map.of("s4.keyring", rotated), streams, rest);

    assertThat(app.internalTopics())
        .isNotEmpty()
        .noneMatch(topic -> TestKafka.diskContains(topic, Event.MARKER));
    assertThat(app.storeFiles())
        .anyMatch(file -> file.contains("\u00F5S4\u0001"))
        .noneMatch(file -> file.contains(Event.MARKER));
  }

  @Test
  void stateStaysSealedAndRestoresAfterAMoveToAKeyringWithANewKey() throws IOException {
    restoresAndStaysSealed(MAIN_KINDS, Map.of());
  }

  @Tag("slow")
  @Test
  void stateInFormat1RestoresAndJoinsUnderAFormat2KeyAndSoDoesThatKeysOwn() throws IOException {
    Secret next = Secret.random(Format.V2, true);
    var keys = Map.of("s4.keyring", Keys.rotated(first, next, first.deriveJoinSecret()));
    Deployment app = new Deployment(MAIN_KINDS, folder);
    List<Event> events = EVENTS.stream().map(Event::compressible).toList();
    run(app, singleKey, Map.of(), events.subList(0, 30));
    run(app, keys, Map.of(), events.subList(30, 60));
    run(app, keys, Map.of(), newRightSide(1));

    assertThat(app.internalTopics())
        .noneMatch(topic -> TestKafka.diskContains(topic, Event.MARKER));
    assertThat(app.internalTopics().stream().flatMap(topic -> Log.read(topic).stream()))
        .filteredOn(record -> record.value() != null)
        .flatMap(record -> EmbeddedRecord.allIn(record.value()))
        .anyMatch(record -> record.header().has(Layout.COMPRESSED));
    assertThat(app.storeFiles())
        .anyMatch(file -> file.contains("\u00F5S4\u0002"))
        .noneMatch(file -> file.contains(Event.MARKER));
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource({
    "topology.optimization, none",
    "topology.optimization, all",
    "dsl.store.format, HEADERS"
  })
  void soDoesEveryOtherKindOfStore(String name, String value) throws IOException {
    restoresAndStaysSealed(MORE_KINDS, Map.of(name, value));
  }

  @Tag("slow")
  @Test
  void aGlobalTableRestoresFromTheProducersRecords() throws IOException {
    Deployment app = new Deployment(List.of(Scenario.GLOBAL_TABLE_JOIN), folder);
    List<Event> events = new ArrayList<>(newRightSide(0));
    events.add(new Event("left", "a", Event.MARKER + "-k1", 2000));
    run(app, singleKey, Map.of(), events);
    run(app, singleKey, Map.of(), List.of(new Event("left", "b", Event.MARKER + "-k2", 2001)));
    assertThat(app.storeFiles()).isNotEmpty().noneMatch(file -> file.contains(Event.MARKER));
  }

  @Tag("slow")
  @Test
  void withoutS4SerdeTheSameSearchFindsPlaintext() throws IOException {
    Deployment app = new Deployment(MAIN_KINDS, folder);
    app.run(Map.of("default.value.serde", Serdes.StringSerde.class), Serdes.String(), EVENTS);
    assertThat(app.internalTopics())
        .filteredOn(topic -> TestKafka.diskContains(topic, Event.MARKER))
        .anyMatch(topic -> topic.endsWith("-changelog"))
        .anyMatch(topic -> topic.endsWith("-repartition"));
    assertThat(app.storeFiles()).anyMatch(file -> file.contains(Event.MARKER));
  }
}
