package io.s4sigma.it.streams;

import static io.s4sigma.it.streams.Drive.inMemory;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Each topology gives the same records, in the same order, with S4Serde as without it. */
class SameResultsTest {
  private static final List<Event> EVENTS = Event.random(40, 35);
  private static final Secret INPUT = Secret.random();
  private static final Secret OWN = Secret.random();
  private static final Secret COMPRESSING = Secret.random(Format.V2, true);
  private static final String JOIN = "join " + Secret.random().reveal();
  private static final Map<String, String> ALL_KEYS =
      Map.of(
          "s4.keyring",
          Keys.keyring(JOIN, Keys.line(INPUT, "write"), Keys.line(OWN, "write", "app-*", "t-out")));

  @ParameterizedTest
  @EnumSource
  void asTheDefaultSerde(Scenario scenario) {
    compare(scenario, inMemory("none"), false, ALL_KEYS);
  }

  @ParameterizedTest
  @EnumSource
  void perOperatorAndOptimized(Scenario scenario) {
    compare(scenario, inMemory("all"), true, ALL_KEYS);
  }

  @ParameterizedTest
  @EnumSource(names = {"AGGREGATE", "SUPPRESSED_TABLE", "STREAM_JOIN", "CHAINED_FOREIGN_KEY_JOINS"})
  void underAFormat2KeyWithCompression(Scenario scenario) {
    Map<String, String> keys =
        Map.of("s4.keyring", Keys.rotated(INPUT, COMPRESSING, Secret.random()));
    compare(scenario, inMemory("none"), false, keys, keys);
  }

  /** These bind each value to its topic, as a producer's do. */
  @ParameterizedTest
  @EnumSource
  void withAProducersSerializerInsideAndOut(Scenario scenario) {
    try (Serde<String> binding = Keys.binding(ALL_KEYS)) {
      Drive sealed = Drive.of(scenario, binding, binding, inMemory("all"), EVENTS);
      assertThat(sealed.results())
          .isEqualTo(Drive.plain(scenario, inMemory("all"), EVENTS).results());
      assertThat(sealed.topicsWithPlaintext()).isEmpty();
    }
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource
  void inRocksDb(Scenario scenario) {
    compare(scenario, Map.of("topology.optimization", "all"), false, ALL_KEYS);
    compare(scenario, Map.of("statestore.cache.max.bytes", 0), true, ALL_KEYS);
  }

  @Tag("slow")
  @ParameterizedTest
  @EnumSource
  void inStoresWithHeaders(Scenario scenario) {
    compare(scenario, Map.of("dsl.store.format", "HEADERS"), false, ALL_KEYS);
  }

  private static Map<String, String> readsItsInput() {
    return Map.of(
        "s4.keyring",
        Keys.keyring(
            JOIN,
            Keys.line(INPUT, "read", "t-left", "t-right"),
            Keys.line(OWN, "write", "app-*", "t-out")));
  }

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"GLOBAL_TABLE_JOIN", "BUFFERED_VERSIONED_JOIN"})
  void withAKeyThatWritesOnlyItsOwnTopics(Scenario scenario) {
    compare(scenario, inMemory("none"), false, readsItsInput());
  }

  @ParameterizedTest
  @CsvSource({
    "GLOBAL_TABLE_JOIN, none, t-right",
    "STREAM_TABLE_JOIN, all, t-right",
    "BUFFERED_VERSIONED_JOIN, none, t"
  })
  void someStoresNeedAKeyThatWritesUnderAnotherName(
      Scenario scenario, String optimization, String name) {
    assertThatThrownBy(() -> compare(scenario, inMemory(optimization), false, readsItsInput()))
        .hasStackTraceContaining("no-writing-key: Topic " + name + ".");
  }

  @ParameterizedTest
  @CsvSource({"s4.sync.interval, 0", "s4.bind, topic", "s4.bind, key", "s4.unsynchronized, skip"})
  void aSettingThatCannotWorkInAStoreIsRefused(String name, String value) {
    Map<String, Object> settings = new HashMap<>(inMemory("none"));
    settings.put(name, value);
    assertThatThrownBy(() -> compare(Scenario.AGGREGATE, settings, false, ALL_KEYS))
        .hasStackTraceContaining("Remove " + name);
  }

  @Test
  void aForeignKeyJoinWithoutTheJoinSecretFails() {
    Map<String, String> keys =
        Map.of("s4.keyring", Keys.keyring(Keys.line(INPUT, "read"), Keys.line(OWN, "write")));
    assertThatThrownBy(() -> compare(Scenario.FOREIGN_KEY_JOIN, inMemory("none"), false, keys))
        .hasStackTraceContaining("'join' line");
  }

  private static void compare(
      Scenario scenario, Map<String, ?> streams, boolean perOperator, Map<String, String> keys) {
    compare(scenario, streams, perOperator, keys, ALL_KEYS);
  }

  private static void compare(
      Scenario scenario,
      Map<String, ?> streams,
      boolean perOperator,
      Map<String, String> keys,
      Map<String, String> outsideKeys) {
    Drive plain = Drive.plain(scenario, streams, EVENTS);
    Map<String, Object> settings = new HashMap<>(streams);
    if (!perOperator) {
      settings.putAll(Keys.asDefault(keys));
    }
    try (Serde<String> outside = Keys.binding(outsideKeys);
        Serde<String> inside = Keys.serde(keys)) {
      Drive sealed = Drive.of(scenario, perOperator ? inside : null, outside, settings, EVENTS);

      assertThat(plain.results()).hasSizeGreaterThan(2);
      assertThat(sealed.results()).isEqualTo(plain.results());
      assertThat(sealed.topicsWithPlaintext()).isEmpty();
      if (plain.topicsWithPlaintext().isEmpty()) {
        // These have no internal topic: the source topic is the store's changelog.
        assertThat(scenario).isIn(Scenario.GLOBAL_TABLE_JOIN, Scenario.STREAM_TABLE_JOIN);
      }
    }
  }
}
