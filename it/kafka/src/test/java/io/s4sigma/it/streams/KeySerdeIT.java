package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.TestKafka;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** S4KeySerde with real changelogs, repartition topics and RocksDB files. */
@Timeout(600)
class KeySerdeIT {
  @TempDir Path folder;

  @Test
  void theDocumentedSettingsHideEveryKeyAndRestoreTheState() throws IOException {
    List<Event> events = Event.random(60, 0);
    Deployment app =
        new Deployment(
            List.of(Scenario.REGROUPED_REDUCE, Scenario.STREAM_JOIN, Scenario.FOREIGN_KEY_JOIN),
            folder);
    var keyring = MarkedKeys.keyring(app.id + "-*");
    Map<String, Object> settings = Keys.asDefault(keyring);
    settings.putAll(new DocPage("guides/streams.md").properties("Hidden record keys"));
    settings.replace("s4.record.key.serializer", MarkedKeys.class);
    settings.replace("s4.record.key.deserializer", MarkedKeys.class);
    var outside = new Drive.Pair(MarkedKeys.hidden(keyring), Keys.serde(keyring));

    app.run(settings, outside, events.subList(0, 50));
    app.run(settings, outside, events.subList(50, 60));

    assertThat(app.internalTopics()).isNotEmpty();
    assertThat(Log.topics())
        .filteredOn(topic -> topic.contains(app.id + "-"))
        .noneMatch(topic -> TestKafka.diskContains(topic, Event.MARKER));
    assertThat(app.storeFiles())
        .anyMatch(file -> file.contains("\u00F5S4K"))
        .noneMatch(file -> file.contains(Event.MARKER));
  }

  @Test
  void aSourceWithAPlainKeySerdeStopsTheApplication() {
    String input = TestKafka.newTopic("hidden-input", 1);
    var keyring = MarkedKeys.keyring(input);
    byte[] key = MarkedKeys.hidden(keyring).serializer().serialize(input, "k");
    byte[] value = Keys.serde(keyring).serializer().serialize(input, "v");
    Log.write(List.of(new ProducerRecord<>(input, key, value)));
    Map<String, String> seen = new HashMap<>();
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(input, Consumed.with(MarkedKeys.plain(), Keys.serde(keyring)))
        .foreach(seen::put);

    try (Running app = new Running(TestKafka.uniqueName("clear"), builder, folder, Map.of())) {
      assertThat(app.failure()).hasStackTraceContaining("Use S4KeySerde");
    }
    assertThat(seen).isEmpty();
  }
}
