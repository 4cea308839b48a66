package io.s4sigma.kafka;

import io.s4sigma.core.beside.InstalledPlugins;
import io.s4sigma.core.beside.Skipping;
import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.wrapping.Delegation;
import io.s4sigma.kafka.internal.consumer.ConsumerTraits;
import io.s4sigma.kafka.internal.consumer.OrderReport;
import io.s4sigma.kafka.internal.consumer.PollNotes;
import io.s4sigma.kafka.internal.consumer.SkippedRecords;
import io.s4sigma.kafka.internal.consumer.UnseenHeaders;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Works with {@link S4Deserializer}: it reports gaps, replays and swaps ({@code s4.order}), and
 * leaves out records that were erased, or cannot be read yet ({@code s4.unsynchronized=skip}). The
 * deserializer of fields needs it for erased records too. Put it first in {@code
 * interceptor.classes}.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class S4ConsumerInterceptor<K, V>
    implements ConsumerInterceptor<K, V>, ClusterResourceListener {
  private static final Logger log = LoggerFactory.getLogger(S4ConsumerInterceptor.class);

  private final Map<String, Object> asked = new ConcurrentHashMap<>();
  private final OrderReport order = new OrderReport();
  private volatile @Nullable UnseenHeaders unseen;
  private volatile boolean first;
  private volatile int pollRecords;

  /** Called by Kafka. */
  public S4ConsumerInterceptor() {}

  @Override
  public void configure(Map<String, ?> configs) {
    if (!Delegation.mayReach(configs, "value.deserializer", Delegation.READERS)) {
      throw new ConfigException(
          "S4ConsumerInterceptor decrypts nothing by itself, and this consumer would hand out"
              + " ciphertext. Set value.deserializer to "
              + S4Deserializer.class.getName()
              + ", and name your own in s4.deserializer. One that delegates to ours must make or"
              + " configure it when it is set up. To read raw bytes, and in Streams or Connect,"
              + " remove the interceptor.");
    }
    asked.putAll(SettingNames.asked(configs));
    unseen = UnseenHeaders.of(configs);
    first = Skipping.isFirstInterceptor(configs);
    pollRecords = ConsumerTraits.pollRecords(configs);
    PollNotes.expectPolls(pollRecords);
  }

  @Override
  public ConsumerRecords<K, V> onConsume(ConsumerRecords<K, V> records) {
    PollNotes notes = PollNotes.take();
    try {
      order.check(records, notes);
    } catch (RuntimeException e) {
      // Kafka would swallow it and deliver the poll as it is, with the skipped records.
      log.warn("The order of a poll could not be checked.", e);
    }
    ConsumerRecords<K, V> kept = SkippedRecords.withoutSkipped(records, Skipping.take());
    UnseenHeaders headers = unseen;
    if (headers != null) {
      headers.strip(kept);
    }
    return kept;
  }

  @Override
  public void onUpdate(ClusterResource cluster) {
    InstalledPlugins installed = InstalledPlugins.of(cluster);
    installed.interceptorIsFirst = first;
    installed.pollRecords = pollRecords;
    installed.asked = asked;
  }

  @Override
  public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

  @Override
  public void close() {
    asked.clear();
  }
}
