package io.s4sigma.it.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.it.support.Sending;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.UnaryOperator;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.BytesSerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.Joined;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.Suppressed;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.Test;

/** The audit knows each record key that Kafka Streams builds from an application's. */
class StreamsKeysIT extends ToolCase {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  /** Each value of "left" is a record key of "table". */
  private static Topology topology() {
    StreamsBuilder builder = new StreamsBuilder();
    KStream<Bytes, Bytes> left = builder.stream("left");
    KTable<Bytes, Bytes> table =
        builder.table(
            "table", Materialized.as(Stores.persistentVersionedKeyValueStore("v", MINUTE)));
    left.groupByKey()
        .windowedBy(TimeWindows.ofSizeWithNoGrace(MINUTE))
        .count(Materialized.with(Serdes.Bytes(), Serdes.Long()))
        .suppress(Suppressed.untilWindowCloses(Suppressed.BufferConfig.unbounded()))
        .toStream()
        .to("windows");
    left.groupByKey()
        .windowedBy(SessionWindows.ofInactivityGapWithNoGrace(MINUTE))
        .count(Materialized.with(Serdes.Bytes(), Serdes.Long()))
        .toStream()
        .to("sessions");
    left.outerJoin(
        builder.<Bytes, Bytes>stream("right"),
        (one, other) -> one,
        JoinWindows.ofTimeDifferenceWithNoGrace(MINUTE));
    left.join(
        table,
        (one, other) -> one,
        Joined.<Bytes, Bytes, Bytes>as("late").withGracePeriod(Duration.ofSeconds(1)));
    left.toTable().join(table, (Bytes value) -> value, (one, other) -> one).toStream().to("joined");
    return builder.build();
  }

  private List<byte[]> keysFromStreams(byte[] key, byte[] foreignKey) {
    Properties settings = new Properties();
    settings.put("state.dir", folder.resolve("state").toString());
    settings.put("default.key.serde", Serdes.BytesSerde.class);
    settings.put("default.value.serde", Serdes.BytesSerde.class);
    BytesSerializer out = new BytesSerializer();
    ByteArrayDeserializer in = new ByteArrayDeserializer();
    Instant start = Instant.parse("2026-01-01T00:00:00Z");
    List<byte[]> keys = new ArrayList<>();
    try (TopologyTestDriver driver = new TopologyTestDriver(topology(), settings)) {
      for (String topic : List.of("table", "left", "left", "right")) {
        start = start.plus(MINUTE.multipliedBy(5));
        Bytes own = Bytes.wrap(topic.equals("table") ? foreignKey : key);
        driver.createInputTopic(topic, out, out).pipeInput(own, Bytes.wrap(foreignKey), start);
      }
      for (String topic : driver.producedTopicNames()) {
        driver.createOutputTopic(topic, in, in).readRecordsToList().forEach(r -> keys.add(r.key()));
      }
    }
    return keys;
  }

  private JsonNode audit(int exitCode, List<byte[]> keys, int partition) throws Exception {
    try (Producer<byte[], byte[]> producer = rawProducer(Map.of())) {
      Sending.all(
          producer,
          keys.stream()
              .map(key -> new ProducerRecord<byte[], byte[]>(s4.topic, partition, key, null))
              .toList());
    }
    s4.run(exitCode, "audit KEYLESS");
    return new ObjectMapper()
        .readTree(s4.run(exitCode, "audit --json").out())
        .at("/partitions/" + partition);
  }

  @Test
  void hiddenKeysPassInEveryStoreButAClearForeignKeyDoesNot() throws Exception {
    s4.hideRecordKeys();
    byte[] clear = "bob@example.com".getBytes(UTF_8);
    try (Sealer sealer = new Sealer(Settings.parse(Map.of("s4.keyring.path", "" + s4.keyring)))) {
      UnaryOperator<byte[]> hide = key -> sealer.recordKeys().hide(s4.topic, key);
      byte[] ann = hide.apply("ann@example.com".getBytes(UTF_8));

      List<byte[]> hidden = keysFromStreams(ann, hide.apply(clear));
      assertThat(hidden.stream().map(key -> key.length - ann.length).distinct())
          .containsExactlyInAnyOrder(0, 8, 9, 12, 13, 16, 4 + ann.length);
      assertThat(audit(0, hidden, 0).get("hiddenRecordKeys").asInt()).isEqualTo(hidden.size());

      List<byte[]> mixed =
          keysFromStreams(ann, clear).stream()
              .filter(key -> key.length == 4 + clear.length + ann.length)
              .toList();
      assertThat(audit(1, mixed, 1).get("clearRecordKeys").asInt())
          .isPositive()
          .isEqualTo(mixed.size());
    }
  }
}
