package io.s4sigma.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/**
 * What a consumer got between its position and the end.
 *
 * @param failures by offset
 */
public record Reading<K, V>(List<ConsumerRecord<K, V>> records, Map<Long, Reason> failures) {
  /** Waits in this thread, for as long as a busy machine may need. */
  public static ConditionFactory patiently() {
    return Awaitility.await()
        .atMost(Duration.ofMinutes(2))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .dontCatchUncaughtExceptions()
        .pollInSameThread();
  }

  public static <C extends Consumer<?, ?>> C assign(C consumer, String topic) {
    consumer.assign(
        consumer.partitionsFor(topic).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList());
    return consumer;
  }

  /** Reads to the end, and requires that no record fails. */
  public static <K, V> Reading<K, V> toEnd(Consumer<K, V> consumer) {
    Reading<K, V> reading = pastFailures(consumer);
    assertThat(reading.failures).isEmpty();
    return reading;
  }

  /** Reads to the end, and seeks past each record that fails. */
  public static <K, V> Reading<K, V> pastFailures(Consumer<K, V> consumer) {
    Reading<K, V> reading = new Reading<>(new ArrayList<>(), new TreeMap<>());
    Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
    long deadline = System.nanoTime() + Duration.ofMinutes(2).toNanos();
    while (ends.keySet().stream().anyMatch(p -> consumer.position(p) < ends.get(p))) {
      assertThat(deadline - System.nanoTime()).as("time left to reach %s", ends).isPositive();
      try {
        consumer.poll(Duration.ofMillis(100)).forEach(reading.records::add);
      } catch (RecordDeserializationException e) {
        reading.failures.put(e.offset(), ((S4SerializationException) e.getCause()).reason());
        consumer.seek(e.topicPartition(), e.offset() + 1);
      }
    }
    return reading;
  }

  public List<V> values() {
    return records.stream().map(ConsumerRecord::value).toList();
  }
}
