package io.s4sigma.connect;

import io.s4sigma.connect.internal.plugin.ConnectRecords;
import io.s4sigma.connect.internal.plugin.PluginResources;
import io.s4sigma.connect.internal.settings.ConnectSettings.Role;
import io.s4sigma.connect.internal.settings.PluginLoader;
import io.s4sigma.connect.internal.settings.SettingsValidation;
import io.s4sigma.connect.internal.worker.Origin;
import java.io.Closeable;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.storage.Converter;
import org.jspecify.annotations.Nullable;

/**
 * A converter around the one in {@code s4.converter}. As the value converter it encrypts and
 * decrypts that one's bytes, bound to their topic unless {@code s4.bind} is {@code none}. As the
 * key converter it hides and opens them on the topics that have a record-key secret. It takes no
 * store of personal keys: erasure needs {@link S4Encrypt} and {@link S4Decrypt}.
 */
public final class S4Converter implements Converter, Versioned, Closeable {
  private final PluginResources resources = new PluginResources();

  /** Makes a converter that is ready once it is configured. */
  public S4Converter() {}

  @Override
  public void configure(Map<String, ?> settings, boolean isKey) {
    resources.configure(settings, isKey ? Role.KEYS : Role.VALUES);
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
        () -> resources.conversion().write(name, headers, schema, value);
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
    Supplier<SchemaAndValue> work = () -> resources.conversion().read(name, headers, value);
    return resources.policy().decrypting(Origin.stored(name, value), work);
  }

  @Override
  public ConfigDef config() {
    return SettingsValidation.definition(Role.VALUES);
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
