package io.s4sigma.it.streams;

import static io.s4sigma.it.streams.Drive.inMemory;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.fields.S4FieldSerde;
import io.s4sigma.it.support.DocPage;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each topology gives the same records with S4FieldSerde as with the serde that it wraps. */
class FieldSerdeResultsTest {
  private static final List<Event> EVENTS = Event.random(40, 35);
  private static final String KEY = Secret.random(Format.V2).reveal();

  /** Writes a field that decryption spells differently. */
  public static final class ToJson implements Serializer<String> {
    @Override
    public byte[] serialize(String topic, String text) {
      return text == null
          ? null
          : ("{\"id\":1,\"text\":[ 1e0, \"" + text + "\" ]}").getBytes(UTF_8);
    }
  }

  public static final class FromJson implements Deserializer<String> {
    @Override
    public String deserialize(String topic, byte[] json) {
      return json == null ? null : new String(json, UTF_8).replaceAll(".*\"(.*)\" ?]}", "$1");
    }
  }

  @ParameterizedTest
  @EnumSource
  void asTheDefaultSerde(Scenario scenario) {
    Map<String, Object> settings = new DocPage("guides/fields.md").properties("Streams");
    settings.remove("s4.keyring.path");
    settings.putAll(Map.of("s4.key", KEY, "s4.fields", "text"));
    settings.putAll(Map.of("s4.serializer", ToJson.class, "s4.deserializer", FromJson.class));
    settings.putAll(inMemory("none"));
    compare(scenario, settings, false);
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.MATCH_ALL, names = ".*FOREIGN_KEY.*")
  void perOperatorAndOptimized(Scenario scenario) {
    compare(scenario, inMemory("all"), true);
  }

  private static void compare(Scenario scenario, Map<String, ?> settings, boolean perOperator) {
    Serde<String> json = Serdes.serdeFrom(new ToJson(), new FromJson());
    Drive plain = Drive.of(scenario, json, json, settings, EVENTS);
    try (Serde<String> fields =
        new S4FieldSerde<>(json, Map.of("s4.key", KEY, "s4.fields", "text"))) {
      Drive sealed = Drive.of(scenario, perOperator ? fields : null, fields, settings, EVENTS);

      assertThat(plain.results())
          .hasSizeGreaterThan(2)
          .anyMatch(record -> String.valueOf(record.value()).startsWith(Event.MARKER));
      assertThat(sealed.results()).isEqualTo(plain.results());
      assertThat(sealed.topicsWithPlaintext()).isEmpty();
    }
  }
}
