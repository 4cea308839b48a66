package io.s4sigma.connect;

import io.s4sigma.connect.ConnectSettings.Role;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.transforms.Transformation;

/**
 * Verifies and decrypts a record's value: the fields in {@code s4.fields}, or else all of it. A bad
 * record is a DataException, and a key provider that is down a RetriableException.
 *
 * @param <R> source or sink records
 */
public final class S4Decrypt<R extends ConnectRecord<R>> implements Transformation<R>, Versioned {
  private final Setup setup = new Setup(Role.DECRYPT);

  /** Makes a transform that is ready once it is configured. */
  public S4Decrypt() {}

  @Override
  public void configure(Map<String, ?> settings) {
    setup.configure(settings);
  }

  @Override
  public R apply(R record) {
    // A router before us may have renamed the topic that the record is bound to.
    String topic =
        ConnectData.topic(
            record instanceof SinkRecord read ? read.originalTopic() : record.topic());
    return ConnectData.withValue(
        record, setup.decryptor().decrypt(topic, null, record.valueSchema(), record.value()));
  }

  @Override
  public ConfigDef config() {
    return Validation.definition(Role.DECRYPT);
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
