package io.s4sigma.connect;

import io.s4sigma.connect.ConnectSettings.Role;
import io.s4sigma.kafka.internal.Sealer;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.transforms.Transformation;

/**
 * Encrypts a record's value: the fields in {@code s4.fields}, or else all of it. A whole value
 * becomes bytes, so the connector's {@code value.converter} must then be ByteArrayConverter.
 *
 * @param <R> source or sink records
 */
public final class S4Encrypt<R extends ConnectRecord<R>> implements Transformation<R>, Versioned {
  private final Setup setup = new Setup(Role.ENCRYPT);

  /** Makes a transform that is ready once it is configured. */
  public S4Encrypt() {}

  @Override
  public void configure(Map<String, ?> settings) {
    setup.configure(settings);
  }

  @Override
  public R apply(R record) {
    String topic = ConnectData.topic(record.topic());
    int partition = Objects.requireNonNullElse(record.kafkaPartition(), Sealer.NO_PARTITION);
    setup.encryptor().checkHeaders(topic, record);
    return ConnectData.withValue(
        record,
        setup.encryptor().encrypt(topic, partition, null, record.valueSchema(), record.value()));
  }

  @Override
  public ConfigDef config() {
    return Validation.definition(Role.ENCRYPT);
  }

  @Override
  public String version() {
    return Plugin.version();
  }

  @Override
  public void close() {
    setup.close();
  }
}
