package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.Secret;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An application that already has plaintext state is given S4Serde. */
class MigrationTest {
  private final AtomicReference<Serde<String>> current = new AtomicReference<>(Serdes.String());

  /** Changes its ways under a running topology, as a restart with the state kept would. */
  private final Serde<String> switching =
      Serdes.serdeFrom(
          (topic, value) -> current.get().serializer().serialize(topic, value),
          (topic, bytes) -> current.get().deserializer().deserialize(topic, bytes));

  private List<String> resultsAfterTheChange(Scenario scenario, String plaintext) {
    return resultsAfterTheChange(scenario, "none", "s4.plaintext", plaintext);
  }

  private List<String> resultsAfterTheChange(
      Scenario scenario, String optimization, String name, String value) {
    Properties settings = Drive.settings(Drive.inMemory(optimization));
    StreamsBuilder builder = new StreamsBuilder();
    scenario.build(new Parts(builder, "t", switching));
    try (Serde<String> sealed =
            Keys.serde(Map.of("s4.key", Secret.random().reveal(), name, value));
        TopologyTestDriver driver = new TopologyTestDriver(builder.build(settings), settings)) {
      var left = driver.createInputTopic("t-left", new StringSerializer(), switching.serializer());
      var right =
          driver.createInputTopic("t-right", new StringSerializer(), switching.serializer());
      var out =
          driver.createOutputTopic("t-out", new StringDeserializer(), switching.deserializer());
      right.pipeInput("k1", "before");
      left.pipeInput("k1", "order-k1");
      assertThat(out.readValuesToList()).endsWith("order-k1+before");

      current.set(sealed);
      right.pipeInput("k1", "after");
      return out.readValuesToList();
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"TABLE_OUTER_JOIN", "FOREIGN_KEY_JOIN"})
  void oldStateIsRefused(Scenario scenario) {
    assertThatThrownBy(() -> resultsAfterTheChange(scenario, "reject"))
        .hasStackTraceContaining("not-encrypted");
  }

  @Test
  void oldStateIsReadIfPlaintextIsAccepted() {
    assertThat(resultsAfterTheChange(Scenario.TABLE_OUTER_JOIN, "accept"))
        .containsExactly("order-k1+after");
  }

  /** Its stored hashes are of the plaintext, and would never match again. */
  @Test
  void butAForeignKeyJoinRefusesRatherThanDropItsResults() {
    assertThatThrownBy(() -> resultsAfterTheChange(Scenario.FOREIGN_KEY_JOIN, "accept"))
        .hasStackTraceContaining("s4.plaintext");
  }

  /** Optimized tables go by the names of their topics, so nothing else would object. */
  @Test
  void soItDoesWhenItsInputsArePlainTopics() {
    assertThatThrownBy(
            () ->
                resultsAfterTheChange(
                    Scenario.FOREIGN_KEY_JOIN, "all", "s4.plain.topics", "t-left,t-right"))
        .hasStackTraceContaining("A foreign-key join cannot");
  }
}
