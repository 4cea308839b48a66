package io.s4sigma.connect;

import io.s4sigma.connect.ConnectSettings.Role;
import io.s4sigma.kafka.internal.Sealer;
import java.io.Closeable;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.storage.Converter;
import org.jspecify.annotations.Nullable;

/**
 * A value converter that encrypts the bytes of the one in {@code s4.converter}, and decrypts them.
 */
public final class S4Converter implements Converter, Versioned, Closeable {
  private final Setup setup = new Setup(Role.CONVERT);

  /** Makes a converter that is ready once it is configured. */
  public S4Converter() {}

  @Override
  public void configure(Map<String, ?> settings, boolean isKey) {
    if (isKey) {
      throw new ConfigException(
          "S4Converter is for values. Equal keys would encrypt differently, which breaks"
              + " partitioning and compaction. Name another class in key.converter.");
    }
    setup.configure(settings);
  }

  @Override
  public byte @Nullable [] fromConnectData(
      @Nullable String topic, @Nullable Schema schema, @Nullable Object value) {
    return fromConnectData(topic, null, schema, value);
  }

  @Override
  public byte @Nullable [] fromConnectData(
      @Nullable String topic,
      @Nullable Headers headers,
      @Nullable Schema schema,
      @Nullable Object value) {
    String name = ConnectData.topic(topic);
    return (byte[])
        setup.encryptor().encrypt(name, Sealer.NO_PARTITION, headers, schema, value).value();
  }

  @Override
  public SchemaAndValue toConnectData(@Nullable String topic, byte @Nullable [] value) {
    return toConnectData(topic, null, value);
  }

  @Override
  public SchemaAndValue toConnectData(
      @Nullable String topic, @Nullable Headers headers, byte @Nullable [] value) {
    return setup.decryptor().decrypt(ConnectData.topic(topic), headers, null, value);
  }

  @Override
  public ConfigDef config() {
    return Validation.definition(Role.CONVERT);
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
