package io.s4sigma.it.streams;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.TestKafka;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;

/** Several scenarios as one application on the shared broker, each with topics of its own. */
final class Deployment {
  final String id = TestKafka.uniqueName("stateful");
  private final List<Scenario> scenarios;
  private final Path stateDirectory;
  private final List<Event> sent = new ArrayList<>();

  Deployment(List<Scenario> scenarios, Path stateDirectory) {
    this.scenarios = scenarios;
    this.stateDirectory = stateDirectory;
    List<NewTopic> topics = new ArrayList<>();
    for (Scenario scenario : scenarios) {
      for (String side : List.of("-left", "-right", "-out")) {
        topics.add(new NewTopic(name(scenario) + side, 1, (short) 1).configs(CopyIT.FOR_EVER));
      }
    }
    Log.get(TestKafka.admin().createTopics(topics).all());
    // A producer that is quicker than a new leader can lose its sequence for good.
    topics.forEach(
        topic -> Log.soon().ignoreExceptions().until(() -> !Log.ends(topic.name()).isEmpty()));
  }

  private String name(Scenario scenario) {
    return "s" + scenarios.indexOf(scenario) + "." + id;
  }

  /**
   * Sends events, and runs the application from an empty state directory until each scenario's
   * output is what the test driver gives without encryption for all events so far.
   *
   * @param outside writes the input and reads the output
   */
  void run(Map<String, ?> more, Serde<String> outside, List<Event> events) {
    run(more, new Drive.Pair(Serdes.String(), outside), events);
  }

  void run(Map<String, ?> more, Drive.Pair outside, List<Event> events) {
    sent.addAll(events);
    Serde<String> keys = more.containsKey("default.key.serde") ? null : Serdes.String();
    StreamsBuilder builder = new StreamsBuilder();
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (Scenario scenario : scenarios) {
      scenario.build(new Parts(builder, name(scenario), keys, null));
      for (Event event : events) {
        String topic = name(scenario) + "-" + event.side();
        byte[] key = outside.keys().serializer().serialize(topic, event.key());
        byte[] value = outside.values().serializer().serialize(topic, event.value());
        records.add(new ProducerRecord<>(topic, 0, event.time(), key, value));
      }
    }
    Log.write(records);
    Properties settings = Drive.settings(more);
    settings.putAll(TestKafka.clientSettings());
    settings.put("application.id", id);
    settings.put("state.dir", stateDirectory.toString());
    settings.put("commit.interval.ms", 100);
    settings.put("topic.retention.ms", "-1");
    settings.put(
        "windowstore.changelog.additional.retention.ms", Duration.ofDays(36_500).toMillis());
    KafkaStreams streams = new KafkaStreams(builder.build(settings), settings);
    CompletableFuture<Throwable> failure = new CompletableFuture<>();
    streams.setUncaughtExceptionHandler(
        thrown -> {
          failure.complete(thrown);
          return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
    try {
      streams.cleanUp();
      streams.start();
      for (Scenario scenario : scenarios) {
        Map<String, String> expected = expected(scenario);
        Log.soon()
            .failFast(() -> assertThat(failure.getNow(null)).isNull())
            .untilAsserted(
                () -> assertThat(actual(scenario, outside)).as("%s", scenario).isEqualTo(expected));
      }
    } finally {
      streams.close(
          CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
    }
  }

  /** The last value of each key, unless empty, since a cache leaves out those between. */
  private Map<String, String> expected(Scenario scenario) {
    Map<String, String> last = new TreeMap<>();
    Drive.plain(scenario, Drive.inMemory("none"), sent)
        .results()
        .forEach(record -> last.compute(record.key(), (key, before) -> record.value()));
    last.values().removeIf(String::isEmpty);
    assertThat(last).isNotEmpty();
    return last;
  }

  private Map<String, String> actual(Scenario scenario, Drive.Pair outside) {
    Map<String, String> last = new TreeMap<>();
    for (ConsumerRecord<byte[], byte[]> record : Log.read(name(scenario) + "-out")) {
      String key = outside.keys().deserializer().deserialize(record.topic(), record.key());
      String value = outside.values().deserializer().deserialize(record.topic(), record.value());
      last.compute(key, (same, before) -> value);
    }
    last.values().removeIf(String::isEmpty);
    return last;
  }

  List<String> internalTopics() {
    return Log.topics().stream().filter(topic -> topic.startsWith(id + "-")).toList();
  }

  /** The contents of RocksDB's table files. */
  List<String> storeFiles() throws IOException {
    List<String> contents = new ArrayList<>();
    try (Stream<Path> files = Files.walk(stateDirectory)) {
      for (Path file : files.filter(path -> path.toString().endsWith(".sst")).toList()) {
        contents.add(Files.readString(file, ISO_8859_1));
      }
    }
    return contents;
  }
}
