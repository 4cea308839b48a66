package io.s4sigma.it.streams;

import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.test.TestRecord;

/** Runs a scenario on the test driver, as the application "app" with the topics "t-...". */
record Drive(List<TestRecord<String, String>> results, Set<String> topicsWithPlaintext) {
  private static final String IN_MEMORY =
      "org.apache.kafka.streams.state.BuiltInDslStoreSuppliers$InMemoryDslStoreSuppliers";

  static Map<String, Object> inMemory(String optimization) {
    return Map.of("dsl.store.suppliers.class", IN_MEMORY, "topology.optimization", optimization);
  }

  static Properties settings(Map<String, ?> more) {
    Properties settings = new Properties();
    settings.put("application.id", "app");
    // Not the one that all builds share.
    settings.put("state.dir", "target/streams-state/" + ProcessHandle.current().pid());
    settings.put("default.key.serde", Serdes.StringSerde.class);
    // Emit by stream time alone, so that results do not depend on the clock.
    settings.put("__emit.interval.ms.kstreams.outer.join.spurious.results.fix__", 0L);
    settings.put("__emit.interval.ms.kstreams.windowed.aggregation__", 0L);
    settings.putAll(more);
    return settings;
  }

  static Drive plain(Scenario scenario, Map<String, ?> settings, List<Event> events) {
    return of(scenario, Serdes.String(), Serdes.String(), settings, events);
  }

  /**
   * Pipes the events in.
   *
   * @param inside the topology's value serde, or null for the default one
   * @param outside writes the input and reads the output
   */
  static Drive of(
      Scenario scenario,
      Serde<String> inside,
      Serde<String> outside,
      Map<String, ?> more,
      List<Event> events) {
    Serde<String> text = Serdes.String();
    return of(scenario, new Pair(text, inside), new Pair(text, outside), more, events);
  }

  /** The serdes of record keys and of values. Null means the default one. */
  record Pair(Serde<String> keys, Serde<String> values) {}

  static Drive of(
      Scenario scenario, Pair inside, Pair outside, Map<String, ?> more, List<Event> events) {
    Properties settings = settings(more);
    settings.put("bootstrap.servers", "127.0.0.1:1");
    StreamsBuilder builder = new StreamsBuilder(new TopologyConfig(new StreamsConfig(settings)));
    scenario.build(new Parts(builder, "t", inside.keys, inside.values));
    return of(builder, outside, settings, events);
  }

  static Drive of(
      StreamsBuilder builder, Serde<String> outside, Properties settings, List<Event> events) {
    return of(builder, new Pair(Serdes.String(), outside), settings, events);
  }

  static Drive of(StreamsBuilder builder, Pair outside, Properties settings, List<Event> events) {
    Topology topology = builder.build(settings);
    String described = topology.describe().toString();
    try (TopologyTestDriver driver = new TopologyTestDriver(topology, settings)) {
      for (Event event : events) {
        String topic = "t-" + event.side();
        if (described.contains("[" + topic + "]")) {
          driver
              .createInputTopic(topic, outside.keys.serializer(), outside.values.serializer())
              .pipeInput(event.key(), event.value(), event.time());
        }
      }
      List<TestRecord<String, String>> results =
          driver
              .createOutputTopic(
                  "t-out", outside.keys.deserializer(), outside.values.deserializer())
              .readRecordsToList();
      return new Drive(results, topicsWithPlaintext(driver));
    }
  }

  private static Set<String> topicsWithPlaintext(TopologyTestDriver driver) {
    Set<String> topics = new TreeSet<>();
    for (String topic : driver.producedTopicNames()) {
      StringDeserializer text = new StringDeserializer();
      if (driver.createOutputTopic(topic, text, text).readRecordsToList().stream()
          .anyMatch(record -> (record.key() + record.value()).contains(Event.MARKER))) {
        topics.add(topic);
      }
    }
    return topics;
  }
}
