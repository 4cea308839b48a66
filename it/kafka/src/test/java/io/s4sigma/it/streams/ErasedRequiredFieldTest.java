package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.fields.S4FieldSerde;
import io.s4sigma.fields.S4FieldSerializer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A record whose erased field cannot be null is to Streams what an erased whole value is. */
class ErasedRequiredFieldTest {
  private static final String ROW =
      "{\"schema\":{\"type\":\"struct\",\"fields\":[{\"type\":\"string\",\"optional\":false,"
          + "\"field\":\"id\"}],\"optional\":false},\"payload\":{\"id\":\"%s\"}}";

  /** Lets the test put in a source topic's bytes, as a restore does. */
  private record Restored(String name, KeyValueStore<Bytes, byte[]> get)
      implements KeyValueBytesStoreSupplier {
    @Override
    public String metricsScope() {
      return "in-memory";
    }
  }

  @Test
  void itIsPassedOverAtASourceAndMissingFromAStore(@TempDir Path folder) throws Exception {
    PeopleStore people = new PeopleStore(folder);
    Map<String, Object> ours = people.writer("field:id");
    ours.put("s4.fields", "id");
    Map<String, Object> settings = people.documented();
    settings.remove("default.key.serde");
    settings.putAll(ours);
    settings.put("default.value.serde", S4FieldSerde.class);
    Properties all = Drive.settings(settings);

    try (Serde<String> fields = new S4FieldSerde<>(Serdes.String(), ours);
        var producer = new S4FieldSerializer<>(new StringSerializer(), ours)) {
      Restored rows = new Restored("rows", Stores.inMemoryKeyValueStore("rows").get());
      List<String> keys = new ArrayList<>();
      StreamsBuilder builder = new StreamsBuilder();
      builder.addStateStore(Stores.keyValueStoreBuilder(rows, Serdes.String(), fields));
      builder.<String, String>stream("in")
          .processValues(() -> record -> keys.add(record.key()), "rows");
      builder.stream("in").to("out");
      byte[] alice = producer.serialize("in", ROW.formatted("alice"));
      byte[] bob = producer.serialize("in", ROW.formatted("bob"));
      people.erase("alice");

      try (var driver = new TopologyTestDriver(builder.build(all), all)) {
        var in = driver.createInputTopic("in", new StringSerializer(), new ByteArraySerializer());
        in.pipeInput("1", alice);
        in.pipeInput("2", bob);
        rows.get.put(Bytes.wrap(Log.bytes("1")), alice);
        rows.get.put(Bytes.wrap(Log.bytes("2")), bob);

        assertThat(keys).containsExactly("2");
        assertThat(
                driver
                    .createOutputTopic("out", new StringDeserializer(), fields.deserializer())
                    .readValuesToList())
            .containsExactly(ROW.formatted("bob"));
        assertThat(driver.getKeyValueStore("rows").get("1")).isNull();
        assertThat(driver.getKeyValueStore("rows").get("2")).isEqualTo(ROW.formatted("bob"));
      }
    }
    assertThat(people.liveKeys()).isOne();
  }
}
