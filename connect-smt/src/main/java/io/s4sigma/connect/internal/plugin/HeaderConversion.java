package io.s4sigma.connect.internal.plugin;

import io.s4sigma.connect.internal.hiding.KeysAndHeaders;
import io.s4sigma.connect.internal.people.OwnedHeader;
import io.s4sigma.connect.internal.settings.ConnectDefinitions;
import io.s4sigma.connect.internal.settings.ConnectSettings;
import io.s4sigma.connect.internal.settings.PluginLoader;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.settings.Settings;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.storage.ConverterConfig;
import org.apache.kafka.connect.storage.ConverterType;
import org.apache.kafka.connect.storage.HeaderConverter;
import org.apache.kafka.connect.storage.SimpleHeaderConverter;
import org.jspecify.annotations.Nullable;

/** Seals the bytes that the user's header converter writes, and opens those that it is to read. */
public final class HeaderConversion implements AutoCloseable {
  private final HeaderConverter converter;
  private final KeysAndHeaders stored;
  private final boolean showErrors;

  /** The caller closes {@code stored}. */
  HeaderConversion(ConnectSettings settings, KeysAndHeaders stored) {
    this.stored = stored;
    this.showErrors = settings.serde().showsErrors();
    String name = settings.converter();
    Class<?> type =
        name == null
            ? SimpleHeaderConverter.class
            : PluginLoader.load(ConnectDefinitions.CONVERTER, name, HeaderConverter.class);
    Map<String, Object> own = new HashMap<>(settings.converterSettings());
    own.put(ConverterConfig.TYPE_CONFIG, ConverterType.HEADER.getName());
    converter =
        PluginLoader.as(
            type,
            () -> {
              HeaderConverter made =
                  Settings.instantiate(ConnectDefinitions.CONVERTER, type, HeaderConverter.class);
              made.configure(own);
              return made;
            });
  }

  /** The bytes to store, which may be null. */
  public SchemaAndValue write(
      String topic, String name, @Nullable Schema schema, @Nullable Object value) {
    OwnedHeader owned = OwnedHeader.of(schema, value);
    byte[] bytes =
        this.<byte @Nullable []>call(
            topic,
            () ->
                owned == null
                    ? converter.fromConnectHeader(topic, name, schema, value)
                    : converter.fromConnectHeader(topic, name, owned.schema(), owned.value()));
    return new SchemaAndValue(
        null, bytes == null ? null : stored.sealHeader(topic, name, bytes, owned));
  }

  public SchemaAndValue read(String topic, String name, byte @Nullable [] value) {
    byte[] bytes = value == null ? null : stored.openHeader(topic, name, value);
    return call(topic, () -> converter.toConnectHeader(topic, name, bytes));
  }

  private <T extends @Nullable Object> T call(String topic, Supplier<T> work) {
    try {
      return PluginLoader.<T>as(converter.getClass(), work);
    } catch (Exception e) {
      String name = "header converter " + converter.getClass().getName();
      throw stored.meters().failed(Failures.wrapped(name, topic, e, showErrors));
    }
  }

  @Override
  public void close() {
    PluginLoader.close(converter);
  }
}
