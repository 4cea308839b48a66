package io.s4sigma.kafka.internal.producer;

import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.kafka.internal.PluginNames;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Picks the partition that Kafka would, and writes it into a copy of the record so that the two
 * cannot differ. Where it cannot be certain, it leaves the record to Kafka.
 */
public final class PartitionPicker implements AutoCloseable {
  private static final Logger log = LoggerFactory.getLogger(PartitionPicker.class);

  final AskedSettings asked;
  final StreamGuard guard;
  final KeyBytes keys;
  final ProducerSessions sessions = new ProducerSessions();

  private final MetadataClient client;
  private final PartitionCache topics;
  private final boolean ignoresKeys;
  private final boolean rackAware;

  /** Then some topics' values may never reach our serializer. */
  private final boolean delegates;

  /** Why no partition can be picked, with the fix. Empty if one can. */
  private final String doubt;

  private final AtomicBoolean explained = new AtomicBoolean();

  public PartitionPicker(Map<String, ?> producer) {
    keys = new KeyBytes(producer);
    asked = new AskedSettings(producer);
    guard = new StreamGuard(producer);
    client = new MetadataClient(producer);
    topics =
        new PartitionCache(
            client::describe,
            maxBlockMs(producer) / 2,
            ClientSettings.number(producer, "metadata.max.idle.ms", 300_000),
            ClientSettings.number(producer, "batch.size", 16_384));
    ignoresKeys = ClientSettings.isTrue(producer, "partitioner.ignore.keys");
    rackAware = ClientSettings.isTrue(producer, "partitioner.rack.aware");
    delegates = !ClientSettings.text(producer, "value.serializer").equals(PluginNames.SERIALIZER);
    doubt = doubt(producer);
  }

  /** Whether a producer with these settings has our interceptor. */
  static boolean isIn(Map<String, ?> producer) {
    return ClientSettings.interceptors(producer).contains(PluginNames.PRODUCER_INTERCEPTOR);
  }

  static long maxBlockMs(Map<String, ?> producer) {
    return ClientSettings.number(producer, "max.block.ms", 60_000);
  }

  private static String doubt(Map<String, ?> producer) {
    if (!ClientSettings.text(producer, "partitioner.class").isEmpty()) {
      return "partitioner.class is set. Remove it, or give each record its partition";
    }
    List<String> all = ClientSettings.interceptors(producer);
    if (!all.isEmpty() && !all.get(all.size() - 1).equals(PluginNames.PRODUCER_INTERCEPTOR)) {
      return "a later interceptor may change the key or topic. Put ours last in interceptor.classes";
    }
    return "";
  }

  /** Returns the record to send, and leaves its note for the serializer. */
  public <K, V> ProducerRecord<K, V> pick(ProducerRecord<K, V> record) {
    Integer given = record.partition();
    if (given != null) {
      new SendNote(this, record.headers(), given, null, null, KeyBytes.estimate(record.key()))
          .leave();
      return record;
    }
    if (!doubt.isEmpty()) {
      return leftToKafka(record, doubt);
    }
    if (!ignoresKeys && !keys.knows(record.key())) {
      return leftToKafka(record, keys.doubt);
    }
    PartitionCache.Topic topic = topics.topic(record.topic());
    Partitions partitions = topics.partitions(topic);
    if (partitions == null) {
      return leftToKafka(record, "");
    }
    SerializedKey key = ignoresKeys ? null : keys.of(record);
    byte[] bytes = key == null ? null : key.bytes();
    if (bytes != null) {
      return copy(record, Utils.toPositive(Utils.murmur2(bytes)) % partitions.count, null, key);
    }
    if (key != null && key.failure() != null) {
      // The producer meets the same failure next, and tells the caller.
      return copy(record, Sealer.NO_PARTITION, null, key);
    }
    if (rackAware) {
      explain("partitioner.rack.aware is set, so Kafka picks their partition");
      return copy(record, Sealer.NO_PARTITION, null, key);
    }
    int partition = topic.sticky.pick(partitions.online);
    if (delegates) {
      topic.sticky.guess(KeyBytes.estimate(record.value()));
    }
    return copy(record, partition, topic.sticky, key);
  }

  private <K, V> ProducerRecord<K, V> copy(
      ProducerRecord<K, V> record,
      int partition,
      @Nullable StickyPartition sticky,
      @Nullable SerializedKey key) {
    ProducerRecord<K, V> copy =
        new ProducerRecord<>(
            record.topic(),
            partition == Sealer.NO_PARTITION ? null : partition,
            record.timestamp(),
            record.key(),
            record.value(),
            key == null ? record.headers() : key.headers());
    byte[] bytes = key == null ? null : key.bytes();
    int keyBytes = bytes == null ? KeyBytes.estimate(record.key()) : bytes.length;
    new SendNote(this, copy.headers(), partition, sticky, key, keyBytes).leave();
    return copy;
  }

  private <K, V> ProducerRecord<K, V> leftToKafka(ProducerRecord<K, V> record, String why) {
    explain(why);
    new SendNote(this, record.headers(), Sealer.NO_PARTITION, null, null, 0).leave();
    return record;
  }

  private void explain(String why) {
    if (!why.isEmpty() && !explained.get() && explained.compareAndSet(false, true)) {
      log.warn("Records are encrypted, but not in a session for each partition: {}.", why);
    }
  }

  /** The producer has new metadata, so ours may be behind. */
  public void metadataUpdated() {
    topics.producerUpdated();
  }

  public void sendFailed() {
    guard.sendFailed();
  }

  @Override
  public void close() {
    sessions.close();
    client.close();
  }
}
