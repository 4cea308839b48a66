package io.s4sigma.it.streams;

import static io.s4sigma.it.streams.Drive.inMemory;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4KeySerde;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.test.TestRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** In each topology, an output is its person's and state is nobody's. */
@Tag("slow")
class PeopleInScenariosTest {
  private static final List<Event> EVENTS = Event.random(30, 35);
  private static final Map<String, Object> OPTIMIZED = inMemory("all");
  private static final Set<Scenario> OF_ONE_RECORD =
      EnumSet.of(
          Scenario.STREAM_TABLE_JOIN, Scenario.BUFFERED_VERSIONED_JOIN, Scenario.GLOBAL_TABLE_JOIN);

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Output(Scenario scenario, TestRecord<String, String> record, byte[] stored) {}

  private final List<Output> outputs = new ArrayList<>();

  @TempDir Path folder;

  @Test
  void anOutputIsSealedForItsRecordKey() throws InterruptedException {
    PeopleStore people = new PeopleStore(folder);
    Serde<String> keys = new S4KeySerde<>(Serdes.String(), people.writer("key"));
    for (Scenario scenario : Scenario.values()) {
      run(scenario, people, keys, "key");
    }

    assertThat(people.liveKeys())
        .isEqualTo(outputs.stream().map(output -> output.record.key()).distinct().count());
    assertErasesOnly("k1", people);
  }

  @Test
  void aHeaderNamesThePersonOnlyInTheResultOfOneRecord() throws InterruptedException {
    PeopleStore people = new PeopleStore(folder);
    for (Scenario scenario : Scenario.values()) {
      if (OF_ONE_RECORD.contains(scenario)) {
        run(scenario, people, Serdes.String(), "header:owner");
      } else {
        assertThatThrownBy(
                () -> run(scenario, people, Serdes.String(), "header:owner"), "%s", scenario)
            .hasStackTraceContaining("may have the headers of another record");
      }
    }

    assertErasesOnly("k1", people);
  }

  private void assertErasesOnly(String name, PeopleStore people) throws InterruptedException {
    people.erase(name);
    assertThat(outputs).extracting(output -> output.record.key()).contains(name, "k2");
    for (Output output : outputs) {
      assertThat(people.open("t-out", output.stored))
          .as("%s", output.scenario)
          .isEqualTo(output.record.key().equals(name) ? PeopleStore.ERASED : output.record.value());
    }
  }

  /** Checks the results, and that a reader without a store opens all but the output. */
  private void run(Scenario scenario, PeopleStore people, Serde<String> keys, String person) {
    List<byte[]> sent = new ArrayList<>();
    try (Serde<String> personal = Keys.serde(people.writer(person));
        Serde<String> nobodys = Keys.serde(people.writer("none"));
        Serde<String> storeless = Keys.serde(people.keyring)) {
      Serializer<String> watched =
          new Serializer<>() {
            @Override
            public byte[] serialize(String topic, String value) {
              return serialize(topic, null, value);
            }

            @Override
            public byte[] serialize(String topic, Headers headers, String value) {
              byte[] stored = personal.serializer().serialize(topic, headers, value);
              if (stored != null && topic.equals("t-out")) {
                sent.add(stored);
              } else if (!topic.endsWith("-vh")) {
                assertThat(storeless.deserializer().deserialize(topic, stored)).isEqualTo(value);
              }
              return stored;
            }
          };
      var inside = new Drive.Pair(keys, Serdes.serdeFrom(watched, personal.deserializer()));
      var outside =
          new Drive.Pair(Serdes.serdeFrom(new KeyAsOwner(), new StringDeserializer()), nobodys);
      var results = Drive.of(scenario, inside, outside, OPTIMIZED, EVENTS).results();

      assertThat(results)
          .extracting(result -> result.key() + "=" + result.value())
          .isEqualTo(
              Drive.plain(scenario, OPTIMIZED, EVENTS).results().stream()
                  .map(result -> result.key() + "=" + result.value())
                  .toList());
      var values = results.stream().filter(result -> result.value() != null).toList();
      assertThat(sent).as("%s", scenario).isNotEmpty().hasSameSizeAs(values);
      for (int i = 0; i < sent.size(); i++) {
        outputs.add(new Output(scenario, values.get(i), sent.get(i)));
      }
    }
  }

  private static final class KeyAsOwner extends StringSerializer {
    @Override
    public byte[] serialize(String topic, Headers headers, String key) {
      headers.add("owner", Log.bytes(key));
      return serialize(topic, key);
    }
  }
}
