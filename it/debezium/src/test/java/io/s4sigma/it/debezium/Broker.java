package io.s4sigma.it.debezium;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.TestKafka;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** What can be seen on the broker. */
final class Broker {
  private static final ObjectMapper JSON = new ObjectMapper();

  private Broker() {}

  static Set<String> topics() {
    ListTopicsOptions all = new ListTopicsOptions().listInternal(true);
    return TestKafka.admin()
        .listTopics(all)
        .names()
        .toCompletionStage()
        .toCompletableFuture()
        .join();
  }

  /** Of all topics, those whose files hold the text, as it is, in hexadecimal or inside Base64. */
  static List<String> topicsHolding(String text) {
    List<String> spellings = spellings(text);
    return topics().stream()
        .filter(topic -> spellings.stream().anyMatch(s -> TestKafka.diskContains(topic, s)))
        .toList();
  }

  /** Base64 spells a text in three ways, by where it starts. Its ends depend on its neighbours. */
  private static List<String> spellings(String text) {
    List<String> spellings =
        new ArrayList<>(List.of(text, HexFormat.of().formatHex(text.getBytes(UTF_8))));
    for (int skipped = 0; skipped < 3; skipped++) {
      String groups = text.substring(skipped, text.length() - (text.length() - skipped) % 3);
      spellings.add(Base64.getEncoder().encodeToString(groups.getBytes(UTF_8)));
    }
    return spellings;
  }

  /** The topic's records so far, as a consumer without a key gets them. */
  static List<ConsumerRecord<String, String>> records(String topic) {
    return records(topic, Map.of("value.deserializer", StringDeserializer.class));
  }

  static List<ConsumerRecord<String, String>> records(String topic, Map<String, ?> settings) {
    if (!topics().contains(topic)) {
      return List.of();
    }
    Map<String, Object> all = TestKafka.clientSettings();
    all.putAll(settings);
    all.put("key.deserializer", StringDeserializer.class);
    all.put("auto.offset.reset", "earliest");
    all.put("fetch.max.wait.ms", 20);
    try (KafkaConsumer<String, String> consumer = new KafkaConsumer<>(all)) {
      return Reading.toEnd(Reading.assign(consumer, topic)).records();
    }
  }

  /** The values that are not tombstones, each with its {@code schema} and {@code payload}. */
  static List<JsonNode> events(List<ConsumerRecord<String, String>> records) {
    return records.stream()
        .map(ConsumerRecord::value)
        .filter(Objects::nonNull)
        .map(Broker::json)
        .toList();
  }

  static List<JsonNode> events(String topic) {
    return events(records(topic));
  }

  static JsonNode json(String text) {
    try {
      return JSON.readTree(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
