package io.s4sigma.kafka.internal.producer;

import io.s4sigma.kafka.S4ProducerInterceptor;
import io.s4sigma.kafka.internal.Sealer;
import io.s4sigma.kafka.internal.settings.ClientSettings;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Picks the partition that Kafka would, and writes it into a copy of the record so that the two
 * cannot differ. Where it cannot be certain, it leaves the record to Kafka.
 */
public final class Router implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(Router.class);
  private static final int MAX_TOPICS = 16_384;

  private final StreamGuard guard;
  private final KeyBytes keys;
  private final MetadataClient client;
  private final boolean ignoresKeys;
  private final long batchBytes;
  private final long maxWaitMs;

  /** Why no partition can be picked, with the fix. Empty if one can. */
  private final String doubt;

  private final Map<String, TopicMetadata> topics = new ConcurrentHashMap<>();
  private final AtomicLong epoch = new AtomicLong();
  private final AtomicBoolean explained = new AtomicBoolean();
  private final boolean rackAware;

  public Router(Map<String, ?> producer) {
    guard = new StreamGuard(producer);
    keys = new KeyBytes(producer);
    client = new MetadataClient(producer);
    ignoresKeys = ClientSettings.isTrue(producer, "partitioner.ignore.keys");
    rackAware = ClientSettings.isTrue(producer, "partitioner.rack.aware");
    batchBytes = ClientSettings.number(producer, "batch.size", 16_384);
    maxWaitMs = maxBlockMs(producer) / 2;
    doubt = doubt(producer);
  }

  static long maxBlockMs(Map<String, ?> producer) {
    return ClientSettings.number(producer, "max.block.ms", 60_000);
  }

  private static String doubt(Map<String, ?> producer) {
    if (!ClientSettings.text(producer, "partitioner.class").isEmpty()) {
      return "partitioner.class is set. Remove it, or give each record its partition";
    }
    List<String> all = ClientSettings.interceptors(producer);
    if (!all.isEmpty() && !all.get(all.size() - 1).equals(S4ProducerInterceptor.class.getName())) {
      return "a later interceptor may change the key or topic. Put ours last in interceptor.classes";
    }
    return "";
  }

  /** Returns the record to send, and leaves its route for the serializer. */
  public <K, V> ProducerRecord<K, V> route(ProducerRecord<K, V> record) {
    Integer given = record.partition();
    if (given != null) {
      new Route(guard, record.headers(), given, null, KeyBytes.estimate(record.key())).leave();
      return record;
    }
    if (!doubt.isEmpty()) {
      return unrouted(record, doubt);
    }
    byte[] key = null;
    if (!ignoresKeys) {
      if (!keys.knows(record.key())) {
        return unrouted(record, keys.doubt);
      }
      try {
        key = keys.of(record.topic(), record.key());
      } catch (RuntimeException e) {
        // The producer fails on the same key next, and tells the caller.
        return unrouted(record, "");
      }
    }
    if (key == null && rackAware) {
      return unrouted(record, "partitioner.rack.aware is set, so Kafka picks their partition");
    }
    TopicMetadata topic = metadata(record.topic());
    Partitions partitions = topic.get(epoch.get());
    if (partitions == null) {
      return unrouted(record, "");
    }
    if (key == null) {
      int partition = topic.sticky.pick(partitions.online);
      return pinned(record, partition, topic.sticky, KeyBytes.estimate(record.key()));
    }
    return pinned(
        record, Utils.toPositive(Utils.murmur2(key)) % partitions.count, null, key.length);
  }

  private <K, V> ProducerRecord<K, V> pinned(
      ProducerRecord<K, V> record, int partition, @Nullable Sticky sticky, int keyBytes) {
    ProducerRecord<K, V> copy =
        new ProducerRecord<>(
            record.topic(),
            partition,
            record.timestamp(),
            record.key(),
            record.value(),
            record.headers());
    new Route(guard, copy.headers(), partition, sticky, keyBytes).leave();
    return copy;
  }

  private <K, V> ProducerRecord<K, V> unrouted(ProducerRecord<K, V> record, String why) {
    if (!why.isEmpty() && !explained.get() && explained.compareAndSet(false, true)) {
      log.warn("Records are encrypted, but not in a session for each partition: {}.", why);
    }
    new Route(guard, record.headers(), Sealer.NO_PARTITION, null, 0).leave();
    return record;
  }

  private TopicMetadata metadata(String topic) {
    TopicMetadata known = topics.get(topic);
    if (known != null) {
      return known;
    }
    if (topics.size() >= MAX_TOPICS) {
      topics.clear();
    }
    return topics.computeIfAbsent(
        topic,
        name -> new TopicMetadata(() -> client.describe(name), maxWaitMs, new Sticky(batchBytes)));
  }

  /** The producer has new metadata, so ours may be behind. */
  public void metadataUpdated() {
    epoch.incrementAndGet();
  }

  public void sendFailed() {
    guard.sendFailed();
  }

  @Override
  public void close() {
    client.close();
  }
}
