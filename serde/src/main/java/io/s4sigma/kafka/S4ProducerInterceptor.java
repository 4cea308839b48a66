package io.s4sigma.kafka;

import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.wrapping.Delegation;
import io.s4sigma.core.wrapping.Wrapping;
import io.s4sigma.kafka.internal.producer.PartitionPicker;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.ClusterResource;
import org.apache.kafka.common.ClusterResourceListener;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * Tells {@link S4Serializer} each record's partition, so that each partition is an ordered session
 * of its own. Put it last in {@code interceptor.classes}. Encryption does not depend on it: a
 * record whose partition it cannot know goes into a session for the whole topic.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class S4ProducerInterceptor<K, V>
    implements ProducerInterceptor<K, V>, ClusterResourceListener {
  private volatile @Nullable PartitionPicker picker;

  /** Called by Kafka. */
  public S4ProducerInterceptor() {}

  @Override
  public void configure(Map<String, ?> configs) {
    if (!Delegation.mayReach(configs, "value.serializer", Set.of(S4Serializer.class.getName()))) {
      throw new ConfigException(
          "S4ProducerInterceptor encrypts nothing by itself, and this producer would send plaintext."
              + " Set value.serializer to "
              + S4Serializer.class.getName()
              + ", and name your own in s4.serializer. One that delegates to ours must make or configure it when it is set up. In Streams or Connect, or with S4FieldSerializer, remove the interceptor.");
    }
    // Kafka does not configure an instance, so the serializer itself cannot notice this.
    Wrapping.refuseKey(
        ClientSettings.text(configs, "key.serializer").equals(S4Serializer.class.getName()),
        S4Serializer.class,
        S4KeySerializer.class);
    Wrapping.requireValueSerde(configs, "value.serializer", S4Serializer.class);
    picker = new PartitionPicker(configs);
  }

  @Override
  public ProducerRecord<K, V> onSend(ProducerRecord<K, V> record) {
    PartitionPicker now = picker;
    return now == null ? record : now.pick(record);
  }

  @Override
  public void onAcknowledgement(@Nullable RecordMetadata metadata, @Nullable Exception exception) {
    PartitionPicker now = picker;
    if (exception != null && now != null) {
      now.sendFailed();
    }
  }

  @Override
  public void onUpdate(ClusterResource cluster) {
    PartitionPicker now = picker;
    if (now != null) {
      now.metadataUpdated();
    }
  }

  @Override
  public void close() {
    PartitionPicker now = picker;
    if (now != null) {
      now.close();
    }
  }
}
