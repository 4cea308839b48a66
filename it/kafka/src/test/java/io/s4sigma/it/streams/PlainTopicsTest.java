package io.s4sigma.it.streams;

import static io.s4sigma.it.streams.Drive.inMemory;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.Secret;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** S4Serde as the default serde, with some topics in s4.plain.topics. */
class PlainTopicsTest {
  private static final List<Event> EVENTS = Event.random(20, 35);
  private static final String KEY = Secret.random().reveal();

  private static Drive drive(Scenario scenario, String reads, String writes) {
    Map<String, Object> settings = new HashMap<>(inMemory("none"));
    settings.putAll(Keys.asDefault(Map.of("s4.key", KEY, "s4.plain.topics", reads)));
    try (Serde<String> outside = Keys.serde(Map.of("s4.key", KEY, "s4.plain.topics", writes))) {
      Serde<String> output = reads.contains("t-out") ? Serdes.String() : outside;
      Serde<String> ends = Serdes.serdeFrom(outside.serializer(), output.deserializer());
      return Drive.of(scenario, null, ends, settings, EVENTS);
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.MATCH_NONE, names = ".*FOREIGN_KEY.*")
  void aPlainInputAndOutputLeaveTheInternalTopicsEncrypted(Scenario scenario) {
    Drive mixed = drive(scenario, "t-left,t-out", "t-left");
    assertThat(mixed.results())
        .isNotEmpty()
        .isEqualTo(Drive.plain(scenario, inMemory("none"), EVENTS).results());
    assertThat(mixed.topicsWithPlaintext()).isEmpty();
  }

  @Test
  void aNamedInputMayHoldEitherKindAndAnotherMayNot() {
    Scenario join = Scenario.TABLE_OUTER_JOIN;
    Drive migrated = drive(join, "t-left", "");
    assertThat(migrated.results()).isEqualTo(drive(join, "t-left", "t-left").results());
    assertThat(migrated.topicsWithPlaintext()).isEmpty();
    assertThatThrownBy(() -> drive(join, "t-left", "t-left,t-right"))
        .hasStackTraceContaining("not-encrypted: Topic t-right.");
  }

  @Test
  void aForeignKeyJoinRefusesAPatternThatCoversItsOwnTopics() {
    assertThatThrownBy(() -> drive(Scenario.FOREIGN_KEY_JOIN, "app-*", ""))
        .hasStackTraceContaining("A foreign-key join cannot");
  }

  @Test
  void aForeignKeyJoinReadsAndWritesPlainTopicsThroughSerdesOfTheirOwn() {
    try (Serde<String> sealed = Keys.serde(Map.of("s4.key", KEY))) {
      Serde<String> plain = Serdes.String();
      StreamsBuilder builder = new StreamsBuilder();
      Parts outside = new Parts(builder, "t", plain);
      Parts inside = new Parts(builder, "t", sealed);
      outside.out(
          outside.stream("left")
              .toTable(inside.store())
              .join(
                  outside.stream("right").toTable(inside.store()), Parts::reference, Parts::pair));
      Drive mixed = Drive.of(builder, plain, Drive.settings(inMemory("none")), EVENTS);
      assertThat(mixed.results())
          .isNotEmpty()
          .isEqualTo(Drive.plain(Scenario.FOREIGN_KEY_JOIN, inMemory("none"), EVENTS).results());
      assertThat(mixed.topicsWithPlaintext()).isEmpty();
    }
  }
}
