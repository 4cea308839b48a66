package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.keyring.Secret;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A running foreign-key join, while its keyring file changes between a left and a right update. */
class JoinRotationTest {
  private final Secret first = Secret.random();
  private final Secret second = Secret.random();
  private final Secret join = Secret.random();

  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(names = {"FOREIGN_KEY_JOIN", "NAMED_FOREIGN_KEY_LEFT_JOIN"})
  void aRotationLosesNoResult(Scenario scenario) throws IOException {
    assertThat(resultsAfterRotation(scenario, join)).containsExactly("order-k1+after");
  }

  /** The stored hashes would never match under the new one. */
  @Test
  void norDoesAnotherJoinSecret() throws IOException {
    assertThat(resultsAfterRotation(Scenario.FOREIGN_KEY_JOIN, Secret.random()))
        .containsExactly("order-k1+after");
  }

  private List<String> resultsAfterRotation(Scenario scenario, Secret joinAfter)
      throws IOException {
    Path file = folder.resolve("s4.keyring");
    Files.writeString(file, Keys.keyring("join " + join.reveal(), Keys.line(first, "write")));
    try (Serde<String> serde =
        Keys.serde(Map.of("s4.keyring.path", file.toString(), "s4.keyring.reload.ms", "10"))) {
      StreamsBuilder builder = new StreamsBuilder();
      scenario.build(new Parts(builder, "t", serde));
      try (TopologyTestDriver driver =
          new TopologyTestDriver(builder.build(), Drive.settings(Map.of()))) {
        var right = driver.createInputTopic("t-right", new StringSerializer(), serde.serializer());
        var out = driver.createOutputTopic("t-out", new StringDeserializer(), serde.deserializer());
        right.pipeInput("k1", "before");
        driver
            .createInputTopic("t-left", new StringSerializer(), serde.serializer())
            .pipeInput("a", "order-k1");
        assertThat(out.readValuesToList()).containsExactly("order-k1+before");

        Files.writeString(
            file,
            Keys.keyring(
                "join " + joinAfter.reveal(),
                Keys.line(first, "read"),
                Keys.line(second, "write")));
        Log.soon()
            .until(
                () ->
                    Header.parse(serde.serializer().serialize("t", "")).keyId()
                        == second.toKey().id());
        right.pipeInput("k1", "after");
        return out.readValuesToList();
      }
    }
  }
}
