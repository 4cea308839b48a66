package io.s4sigma.kafka.internal.consumer;

import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.internal.ContextLoader;
import io.s4sigma.kafka.internal.Opener;
import io.s4sigma.kafka.internal.RecordKey;
import io.s4sigma.kafka.internal.settings.ClientSettings;
import io.s4sigma.kafka.internal.settings.SettingNames;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Shows an opener the records before a position, through a consumer that has no group. */
public final class LookBack implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(LookBack.class);

  /** Well inside the five minutes that a group allows between polls by default. */
  private static final Duration TIME_LIMIT = Duration.ofSeconds(30);

  /** The nearest records matter most, so the second half of the time goes to this many. */
  private static final int NEAREST = 100;

  private final Map<String, Object> settings;
  private final int records;
  private final ContextLoader context = new ContextLoader();
  private @Nullable Consumer<byte[], byte[]> consumer;

  /** Connects as a consumer with these settings would, and reads so many offsets back. */
  public LookBack(Map<String, ?> consumerSettings, int records) {
    this.records = records;
    settings = SettingNames.others(consumerSettings);
    settings.keySet().removeIf(name -> name.startsWith("group."));
    List.of(
            "interceptor.classes",
            "key.deserializer",
            "value.deserializer",
            "client.id",
            "partition.assignment.strategy",
            "max.poll.records",
            "fetch.min.bytes")
        .forEach(settings::remove);
    String client = ClientSettings.text(consumerSettings, "client.id");
    if (!client.isEmpty()) {
      settings.put("client.id", client + "-s4-lookback");
    }
    settings.put("enable.auto.commit", "false");
    settings.put("auto.offset.reset", "earliest");
    settings.put("allow.auto.create.topics", "false");
    settings.put("fetch.max.wait.ms", "10");
  }

  /**
   * Reads up to each position, which is the offset of the next record to be opened. If that fails
   * it only warns, since a record that stays unsynchronized fails by itself. But it throws if the
   * key provider stays down: the records are there, and skipping would lose them.
   */
  public void synchronize(Map<TopicPartition, Long> positions, Opener opener) {
    Map<TopicPartition, Long> ends = new HashMap<>(positions);
    ends.values().removeIf(position -> position <= 0);
    if (ends.isEmpty()) {
      return;
    }
    if (consumer == null) {
      consumer =
          context.call(
              () ->
                  new KafkaConsumer<>(
                      settings, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
    }
    Consumer<byte[], byte[]> reader = consumer;
    try {
      reader.assign(ends.keySet());
      Duration half = TIME_LIMIT.dividedBy(2);
      reader
          .endOffsets(ends.keySet(), half)
          .forEach((partition, end) -> ends.merge(partition, end, Math::min));
      reader
          .beginningOffsets(ends.keySet(), half)
          .forEach(
              (partition, first) ->
                  reader.seek(
                      partition, Math.max(first, ends.getOrDefault(partition, first) - records)));
      if (!read(reader, ends, opener, half)) {
        log.warn(
            "The look-back in {} was cut short after {} s. Lower s4.lookback.records.",
            ends.keySet(),
            half.toSeconds());
        ends.forEach(
            (partition, end) ->
                reader.seek(partition, Math.max(0, end - Math.min(records, NEAREST))));
        read(reader, ends, opener, half);
      }
    } catch (InterruptException | S4SerializationException e) {
      throw e;
    } catch (KafkaException e) {
      log.warn(
          "Cannot look back in {}. Their first records may be unsynchronized.", ends.keySet(), e);
    } finally {
      reader.unsubscribe();
    }
  }

  /** Removes each partition from {@code ends} when it gets there. Returns whether all did. */
  private static boolean read(
      Consumer<byte[], byte[]> reader,
      Map<TopicPartition, Long> ends,
      Opener opener,
      Duration limit) {
    long deadline = System.nanoTime() + limit.toNanos();
    while (true) {
      for (TopicPartition partition : Set.copyOf(ends.keySet())) {
        if (reader.position(partition, limit) >= ends.getOrDefault(partition, 0L)) {
          reader.pause(List.of(partition));
          ends.remove(partition);
        }
      }
      if (ends.isEmpty() || isPast(deadline)) {
        return ends.isEmpty();
      }
      for (ConsumerRecord<byte[], byte[]> record : reader.poll(Duration.ofMillis(100))) {
        long end = ends.getOrDefault(new TopicPartition(record.topic(), record.partition()), 0L);
        if (record.offset() < end && record.value() != null) {
          if (isPast(deadline)) {
            return false;
          }
          observe(opener, record, deadline);
        }
      }
    }
  }

  private static void observe(Opener opener, ConsumerRecord<byte[], byte[]> record, long deadline) {
    while (true) {
      try {
        opener.observe(record.topic(), record.value(), RecordKey.of(record.key()), null);
        return;
      } catch (S4SerializationException e) {
        if (!e.retriable()) {
          // It lies before the position, so it is not this reader's to deliver or to report.
          log.debug("Offset {} is of no use to the look-back: {}", record.offset(), e.getMessage());
          return;
        }
        if (isPast(deadline) || Thread.currentThread().isInterrupted()) {
          throw e;
        }
        Utils.sleep(200);
      }
    }
  }

  private static boolean isPast(long deadline) {
    return System.nanoTime() - deadline > 0;
  }

  @Override
  public void close() {
    if (consumer != null) {
      consumer.close();
      consumer = null;
    }
  }
}
