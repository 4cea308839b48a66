package io.s4sigma.core.lookback;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.keys.KeyWait;
import io.s4sigma.core.log.Cut;
import io.s4sigma.core.log.LogScan;
import io.s4sigma.core.log.Stretch;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.support.ContextLoader;
import io.s4sigma.kafka.S4SerializationException;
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
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Shows an opener the records before a position, through a consumer that has no group. Not
 * thread-safe.
 */
public final class LookBack implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(LookBack.class);

  /** Well inside the five minutes that a group allows between polls by default. */
  private static final Duration TIME_LIMIT = Duration.ofSeconds(30);

  private static final Duration HALF = TIME_LIMIT.dividedBy(2);

  /** The nearest records matter most, so the second half of the time goes to this many. */
  private static final int NEAREST = 100;

  private static final int FIRST_STEP = 256;
  private static final int LARGEST_STEP = 1 << 16;

  private final Map<String, Object> settings;
  private final ContextLoader context = new ContextLoader();
  private @Nullable Consumer<byte[], byte[]> consumer;

  /** Connects as a consumer with these settings would, on first use. */
  public LookBack(Map<String, ?> consumerSettings) {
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
    settings.put("auto.offset.reset", "none");
    settings.put("allow.auto.create.topics", "false");
    settings.put("fetch.max.wait.ms", "10");
  }

  /**
   * Reads so many offsets up to each position, which is the offset of the next record to be opened.
   * If that fails it only warns, since a record that stays unsynchronized fails by itself. But it
   * throws if the key provider stays down: the records are there, and skipping would lose them.
   */
  public void synchronize(Map<TopicPartition, Long> positions, int records, Opener opener) {
    Map<TopicPartition, Long> ends = new HashMap<>(positions);
    ends.values().removeIf(position -> position <= 0);
    if (ends.isEmpty()) {
      return;
    }
    Consumer<byte[], byte[]> reader = reader();
    try {
      reader.assign(ends.keySet());
      reader
          .endOffsets(ends.keySet(), HALF)
          .forEach((partition, end) -> ends.merge(partition, end, Math::min));
      Map<TopicPartition, Long> firsts = reader.beginningOffsets(ends.keySet(), HALF);
      Map<TopicPartition, Stretch> stretches = new HashMap<>();
      ends.forEach(
          (each, end) -> stretches.put(each, new Stretch(firsts.getOrDefault(each, 0L), end)));
      Set<TopicPartition> unfinished = showLast(records, stretches, opener);
      if (!unfinished.isEmpty()) {
        log.warn(
            "The look-back in {} was cut short after {} s. Lower s4.lookback.records.",
            unfinished,
            HALF.toSeconds());
        stretches.keySet().retainAll(unfinished);
        showLast(Math.min(records, NEAREST), stretches, opener);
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

  /**
   * Shows the opener what came last before one record in its session, as far as it is there. A
   * quiet producer's records may lie any distance back, so this has no limit, and it fails rather
   * than gives up: the record is unreadable afterwards only if it is so for good.
   *
   * @param silence how long the brokers may send nothing
   */
  public void synchronizeSession(
      TopicPartition partition, long offset, Header record, Opener opener, Duration silence) {
    Consumer<byte[], byte[]> reader = reader();
    SessionTail tail = new SessionTail(record, earlier -> show(opener, earlier));
    try {
      reader.assign(List.of(partition));
      long first = reader.beginningOffsets(List.of(partition)).getOrDefault(partition, 0L);
      long end = offset;
      for (int step = FIRST_STEP;
          end > first && !tail.isWhole();
          step = Math.min(4 * step, LARGEST_STEP)) {
        long start = Math.max(first, end - step);
        Map<TopicPartition, Stretch> stretch = Map.of(partition, new Stretch(start, end));
        LogScan scan = new LogScan(reader, stretch, silence, LookBack::failIfTruncated);
        while (scan.hasMore()) {
          scan.poll().stream().filter(earlier -> earlier.value() != null).forEach(tail::offer);
        }
        end = start;
      }
    } finally {
      reader.unsubscribe();
    }
    tail.records().forEach(earlier -> show(opener, earlier));
  }

  private Consumer<byte[], byte[]> reader() {
    if (consumer == null) {
      consumer =
          context.call(
              () ->
                  new KafkaConsumer<>(
                      settings, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
    }
    return consumer;
  }

  /** Shows the last offsets of each stretch. Returns where half of the time was not enough. */
  private Set<TopicPartition> showLast(
      int offsets, Map<TopicPartition, Stretch> stretches, Opener opener) {
    long deadline = System.nanoTime() + HALF.toNanos();
    Map<TopicPartition, Stretch> last = new HashMap<>(stretches);
    last.replaceAll(
        (each, all) -> new Stretch(Math.max(all.start(), all.end() - offsets), all.end()));
    LogScan scan = new LogScan(reader(), last, HALF, cut -> log.warn("In the look-back, {}.", cut));
    while (System.nanoTime() - deadline < 0 && scan.hasMore()) {
      for (ConsumerRecord<byte[], byte[]> record : scan.poll()) {
        if (record.value() != null && System.nanoTime() - deadline < 0) {
          KeyWait.until(deadline, () -> show(opener, record));
        }
      }
    }
    return scan.unread().keySet();
  }

  /** Deleted records are gone for good, but a truncated log may have lost the reader's own. */
  private static void failIfTruncated(Cut cut) {
    if (cut.isTruncation()) {
      throw new KafkaException(cut.toString());
    }
  }

  /** Returns whether the record is authentic. It throws only if the keys are unavailable. */
  private static boolean show(Opener opener, ConsumerRecord<byte[], byte[]> record) {
    try {
      opener.observe(record.topic(), record.value(), RecordKey.of(record.key()), null);
      return true;
    } catch (S4SerializationException e) {
      if (e.retriable()) {
        throw e;
      }
      // It lies before the position, so it is not this reader's to deliver or to report.
      log.debug("Offset {} is of no use to the look-back: {}", record.offset(), e.getMessage());
      return false;
    }
  }

  @Override
  public void close() {
    if (consumer != null) {
      consumer.close();
      consumer = null;
    }
  }
}
