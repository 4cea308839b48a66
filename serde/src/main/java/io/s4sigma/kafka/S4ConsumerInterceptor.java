package io.s4sigma.kafka;

import io.s4sigma.kafka.internal.consumer.Host;
import io.s4sigma.kafka.internal.consumer.OrderReport;
import io.s4sigma.kafka.internal.consumer.Peers;
import io.s4sigma.kafka.internal.consumer.Polls;
import io.s4sigma.kafka.internal.consumer.Receipts;
import io.s4sigma.kafka.internal.settings.ClientSettings;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Works with {@link S4Deserializer}: it reports gaps, replays and swaps ({@code s4.order}), and
 * leaves out records that cannot be read yet ({@code s4.unsynchronized=skip}). Put it first in
 * {@code interceptor.classes}.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class S4ConsumerInterceptor<K, V>
    implements ConsumerInterceptor<K, V>, ClusterResourceListener {
  private static final Logger log = LoggerFactory.getLogger(S4ConsumerInterceptor.class);

  private final OrderReport order = new OrderReport();
  private volatile boolean first;
  private volatile int pollRecords;

  /** Called by Kafka. */
  public S4ConsumerInterceptor() {}

  @Override
  public void configure(Map<String, ?> configs) {
    first = Host.isFirstInterceptor(configs);
    pollRecords = Host.pollRecords(configs);
    Receipts.expectPolls(pollRecords);
    if (ClientSettings.text(configs, "value.deserializer").startsWith("org.apache.kafka.")) {
      log.warn(
          "S4ConsumerInterceptor checks nothing, since the value deserializer is not S4Deserializer.");
    }
  }

  @Override
  public ConsumerRecords<K, V> onConsume(ConsumerRecords<K, V> records) {
    Receipts receipts = Receipts.take();
    try {
      order.check(records, receipts);
    } catch (RuntimeException e) {
      // Kafka would swallow it and deliver the poll as it is, with the skipped records.
      log.warn("The order of a poll could not be checked.", e);
    }
    return Polls.withoutSkipped(records, receipts);
  }

  @Override
  public void onUpdate(ClusterResource cluster) {
    Peers peers = Peers.of(cluster);
    peers.interceptorIsFirst = first;
    peers.pollRecords = pollRecords;
  }

  @Override
  public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

  @Override
  public void close() {}
}
