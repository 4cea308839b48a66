package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4Serde;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Test;

/** What the docs say that S4Serde does not hide, or cannot read. */
class LimitsTest {
  private static final List<Event> EVENTS = Event.random(20, 0);

  private final Secret key = Secret.random();
  private final Map<String, String> keys = Map.of("s4.key", key.reveal());

  /** A table join under optimization, on input that another producer sealed. */
  private Drive join(Serializer<String> producer) {
    try (Serde<String> own = Keys.serde(keys)) {
      return Drive.of(
          Scenario.TABLE_OUTER_JOIN,
          own,
          Serdes.serdeFrom(producer, own.deserializer()),
          Drive.inMemory("all"),
          EVENTS);
    }
  }

  private Serializer<String> sealing(Function<String, Context> context) {
    SessionWriter writer = SessionWriter.unordered(key.toKey());
    return (topic, value) ->
        value == null ? null : writer.seal(Log.bytes(value), context.apply(topic));
  }

  @Test
  void inputThatIsBoundToItsTopicIsReadAndChecked() {
    assertThat(join(sealing(Context.NONE::bindTopic)).results())
        .isNotEmpty()
        .isEqualTo(Drive.plain(Scenario.TABLE_OUTER_JOIN, Drive.inMemory("all"), EVENTS).results());
    assertThatThrownBy(() -> join(sealing(topic -> Context.NONE.bindTopic("other"))))
        .hasStackTraceContaining("not-authentic");
  }

  @Test
  void whatItWritesOpensUnderAnyName() {
    try (Serde<String> own = Keys.serde(keys)) {
      byte[] record = own.serializer().serialize("orders", "value");
      assertThat(own.deserializer().deserialize("elsewhere", record)).isEqualTo("value");
    }
  }

  @Test
  void inputThatIsBoundToItsKeyFails() {
    assertThatThrownBy(() -> join(sealing(topic -> Context.NONE.bindRecordKey(Log.bytes("k0")))))
        .hasStackTraceContaining("bound to its record key");
  }

  @Test
  void streamModeInputFailsWhenItIsJoinedLate() {
    SessionWriter writer = SessionWriter.ordered(key.toKey(), 0);
    writer.seal(Log.bytes("before the restart"));
    assertThatThrownBy(
            () -> join((topic, value) -> value == null ? null : writer.seal(Log.bytes(value))))
        .hasStackTraceContaining("not-synchronized");
  }

  @Test
  void aCountIsPlainUnlessItIsGivenS4Serde() {
    StreamsBuilder builder = new StreamsBuilder();
    try (Serde<Long> longs = new S4Serde<>(Serdes.Long(), keys);
        Serde<String> strings = Keys.serde(keys)) {
      var groups = builder.<String, String>stream("in").groupByKey();
      groups.count(Materialized.as("plain"));
      groups.count(
          Materialized.<String, Long, KeyValueStore<Bytes, byte[]>>as("sealed")
              .withValueSerde(longs));
      try (TopologyTestDriver driver =
          new TopologyTestDriver(builder.build(), Drive.settings(Keys.asDefault(keys)))) {
        driver
            .createInputTopic("in", new StringSerializer(), strings.serializer())
            .pipeInput("k", "v");

        StringDeserializer text = new StringDeserializer();
        assertThat(
                driver
                    .createOutputTopic("app-plain-changelog", text, Serdes.Long().deserializer())
                    .readValue())
            .isEqualTo(1);
        assertThat(
                driver
                    .createOutputTopic("app-sealed-changelog", text, longs.deserializer())
                    .readValue())
            .isEqualTo(1);
      }
    }
  }

  /** Streams takes a right value of no bytes for a missing one, and a record is never empty. */
  @Test
  void aForeignKeyJoinFindsAnEmptyRightValueOnlyWithS4Serde() {
    List<Event> events =
        List.of(new Event("right", "k1", "", 1), new Event("left", "a", "order-k1", 2));
    Scenario join = Scenario.NAMED_FOREIGN_KEY_LEFT_JOIN;
    try (Serde<String> own = Keys.serde(keys)) {
      assertThat(Drive.plain(join, Drive.inMemory("none"), events).results())
          .extracting(TestRecord::value)
          .containsExactly("order-k1+null");
      assertThat(Drive.of(join, own, own, Drive.inMemory("none"), events).results())
          .extracting(TestRecord::value)
          .containsExactly("order-k1+");
    }
  }
}
