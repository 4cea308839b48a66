package io.s4sigma.it.support;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Reads the start of a topic on the shared broker. Record keys are text. */
public final class TopicReader {
  private TopicReader() {}

  /** Waits for so many records, and returns their values as the broker holds them. */
  public static List<ConsumerRecord<String, byte[]>> stored(String topic, int count) {
    return read(topic, count, Map.of("value.deserializer", ByteArrayDeserializer.class));
  }

  /** Waits for so many records, from a consumer with these settings added. */
  public static <V> List<ConsumerRecord<String, V>> read(
      String topic, int count, Map<String, ?> settings) {
    Map<String, Object> all = new HashMap<>(settings);
    all.putAll(TestKafka.clientSettings());
    all.put("key.deserializer", StringDeserializer.class);
    all.put("auto.offset.reset", "earliest");
    all.put("fetch.max.wait.ms", 20);
    List<ConsumerRecord<String, V>> records = new ArrayList<>();
    try (KafkaConsumer<String, V> consumer = new KafkaConsumer<>(all)) {
      Reading.assign(consumer, topic);
      Reading.patiently()
          .until(
              () -> {
                consumer.poll(Duration.ofMillis(100)).forEach(records::add);
                return records.size() >= count;
              });
    }
    return records;
  }
}
