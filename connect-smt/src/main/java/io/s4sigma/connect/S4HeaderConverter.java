package io.s4sigma.connect;

import io.s4sigma.connect.internal.plugin.ConnectRecords;
import io.s4sigma.connect.internal.plugin.PluginResources;
import io.s4sigma.connect.internal.settings.ConnectSettings.Role;
import io.s4sigma.connect.internal.settings.PluginLoader;
import io.s4sigma.connect.internal.settings.SettingsValidation;
import io.s4sigma.connect.internal.worker.Origin;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.storage.HeaderConverter;
import org.jspecify.annotations.Nullable;

/**
 * A header converter that seals and opens the headers in {@code s4.headers}, and Debezium's two key
 * headers where record keys are hidden. It stands around the one in {@code s4.converter}, by
 * default Connect's SimpleHeaderConverter, and needs {@link S4Converter} as the key converter.
 */
public final class S4HeaderConverter implements HeaderConverter, Versioned {
  private final PluginResources resources = new PluginResources();

  /** Makes a converter that is ready once it is configured. */
  public S4HeaderConverter() {}

  @Override
  public void configure(Map<String, ?> settings) {
    resources.configure(settings, Role.HEADERS);
  }

  @Override
  public byte @Nullable [] fromConnectHeader(
      @Nullable String topic, String name, @Nullable Schema schema, @Nullable Object value) {
    String to = ConnectRecords.topic(topic);
    Supplier<SchemaAndValue> work = () -> resources.headers().write(to, name, schema, value);
    return (byte[]) resources.policy().encrypting(Origin.SOURCE, work).value();
  }

  @Override
  public SchemaAndValue toConnectHeader(
      @Nullable String topic, String name, byte @Nullable [] value) {
    String from = ConnectRecords.topic(topic);
    Supplier<SchemaAndValue> work = () -> resources.headers().read(from, name, value);
    return resources.policy().decrypting(Origin.stored(from, value), work);
  }

  @Override
  public ConfigDef config() {
    return SettingsValidation.definition(Role.HEADERS);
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
