package io.s4sigma.connect;

import io.s4sigma.connect.internal.plugin.ConnectRecords;
import io.s4sigma.connect.internal.plugin.ConnectSettings.Role;
import io.s4sigma.connect.internal.plugin.PluginLoader;
import io.s4sigma.connect.internal.plugin.PluginResources;
import io.s4sigma.connect.internal.plugin.SettingsValidation;
import io.s4sigma.connect.internal.worker.Origin;
import io.s4sigma.core.records.Sealer;
import java.io.Closeable;
import java.util.Map;
import java.util.function.Supplier;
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
 * A value is bound to its topic unless {@code s4.bind} is {@code none}.
 */
public final class S4Converter implements Converter, Versioned, Closeable {
  private final PluginResources resources = new PluginResources(Role.CONVERT);

  /** Makes a converter that is ready once it is configured. */
  public S4Converter() {}

  @Override
  public void configure(Map<String, ?> settings, boolean isKey) {
    if (isKey) {
      throw new ConfigException(
          "S4Converter is for values. Equal keys would encrypt differently, which breaks"
              + " partitioning and compaction. Name another class in key.converter.");
    }
    resources.configure(settings);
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
    String name = ConnectRecords.topic(topic);
    Supplier<SchemaAndValue> work =
        () -> resources.encryptor().encrypt(name, Sealer.NO_PARTITION, headers, schema, value);
    return (byte[]) resources.policy().encrypting(Origin.SOURCE, work).value();
  }

  @Override
  public SchemaAndValue toConnectData(@Nullable String topic, byte @Nullable [] value) {
    return toConnectData(topic, null, value);
  }

  @Override
  public SchemaAndValue toConnectData(
      @Nullable String topic, @Nullable Headers headers, byte @Nullable [] value) {
    String name = ConnectRecords.topic(topic);
    Supplier<SchemaAndValue> work = () -> resources.decryptor().decrypt(name, headers, null, value);
    return resources.policy().decrypting(Origin.stored(name, value), work);
  }

  @Override
  public ConfigDef config() {
    return SettingsValidation.definition(Role.CONVERT);
  }

  @Override
  public String version() {
    return PluginLoader.version();
  }

  @Override
  public void close() {
    resources.close();
  }
}
