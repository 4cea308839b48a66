package io.s4sigma.connect.internal.plugin;

import io.s4sigma.connect.internal.settings.ConnectDefinitions;
import io.s4sigma.connect.internal.settings.ConnectSettings;
import io.s4sigma.connect.internal.settings.PluginLoader;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.settings.HeaderTrust;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.wrapping.GuardedHeaders;
import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.fields.encoding.Utf8;
import io.s4sigma.kafka.S4SerializationException;
import java.util.function.Supplier;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.storage.Converter;
import org.jspecify.annotations.Nullable;

/** The converter in {@code s4.converter}, run under its own class loader, or plain bytes. */
final class WrappedConverter implements AutoCloseable {
  private final @Nullable Converter converter;
  private final boolean showErrors;
  private final HeaderTrust trust;

  WrappedConverter(ConnectSettings settings, boolean isKey) {
    String name = settings.converter();
    converter = name == null ? null : start(name, settings, isKey);
    showErrors = settings.serde().showsErrors();
    trust = HeaderTrust.of(settings.converterSettings());
  }

  private static Converter start(String name, ConnectSettings settings, boolean isKey) {
    Class<?> type = PluginLoader.load(ConnectDefinitions.CONVERTER, name, Converter.class);
    return PluginLoader.as(
        type,
        () -> {
          Converter made =
              Settings.instantiate(ConnectDefinitions.CONVERTER, type, Converter.class);
          made.configure(settings.converterSettings(), isKey);
          return made;
        });
  }

  /** A transform has no {@code headers} of the kind that a converter takes. */
  byte[] toBytes(
      String topic,
      @Nullable Headers headers,
      @Nullable Schema schema,
      Object value,
      Meters meters) {
    Converter inner = converter;
    if (inner == null) {
      return plainBytes(value, "value", ", or fields in s4.fields");
    }
    try {
      return headers == null
          ? call(inner, topic, () -> inner.fromConnectData(topic, schema, value))
          : call(inner, topic, () -> inner.fromConnectData(topic, headers, schema, value));
    } catch (S4SerializationException e) {
      throw meters.failed(e);
    }
  }

  SchemaAndValue fromBytes(String topic, @Nullable Headers headers, byte[] bytes, Meters meters) {
    Converter inner = converter;
    if (inner == null) {
      return new SchemaAndValue(Schema.OPTIONAL_BYTES_SCHEMA, bytes);
    }
    try {
      return headers == null
          ? call(inner, topic, () -> inner.toConnectData(topic, bytes))
          : GuardedHeaders.read(
              topic,
              headers,
              bytes,
              trust,
              "among the settings of " + ConnectDefinitions.CONVERTER,
              shown -> call(inner, topic, () -> inner.toConnectData(topic, shown, bytes)));
    } catch (S4SerializationException e) {
      throw meters.failed(e);
    }
  }

  /** A converter may write something for a null key, as JsonConverter does if it has a schema. */
  byte @Nullable [] keyToBytes(
      String topic,
      @Nullable Headers headers,
      @Nullable Schema schema,
      @Nullable Object key,
      Meters meters) {
    Converter inner = converter;
    if (inner == null) {
      return key == null ? null : plainBytes(key, "record key", "");
    }
    return this.<byte @Nullable []>counted(
        inner,
        topic,
        meters,
        () ->
            headers == null
                ? inner.fromConnectData(topic, schema, key)
                : inner.fromConnectData(topic, headers, schema, key));
  }

  SchemaAndValue keyFromBytes(
      String topic, @Nullable Headers headers, byte @Nullable [] key, Meters meters) {
    Converter inner = converter;
    if (inner == null) {
      return new SchemaAndValue(Schema.OPTIONAL_BYTES_SCHEMA, key);
    }
    return counted(
        inner,
        topic,
        meters,
        () ->
            headers == null
                ? inner.toConnectData(topic, key)
                : inner.toConnectData(topic, headers, key));
  }

  private <T extends @Nullable Object> T counted(
      Converter inner, String topic, Meters meters, Supplier<T> work) {
    try {
      return PluginLoader.<T>as(inner.getClass(), work);
    } catch (Exception e) {
      throw meters.failed(Failures.wrapped(name(inner), topic, e, showErrors));
    }
  }

  private static byte[] plainBytes(Object value, String what, String otherFix) {
    if (value instanceof String text) {
      return Utf8.encode(text);
    } else if (ConnectData.isBytes(value)) {
      return ConnectData.bytes(value);
    }
    throw new DataException(
        "The %s is a %s, not bytes or a string. Name a converter in s4.converter%s."
            .formatted(what, value.getClass().getTypeName(), otherFix));
  }

  private <T> T call(Converter inner, String topic, Supplier<@Nullable T> work) {
    T result;
    try {
      result = PluginLoader.<@Nullable T>as(inner.getClass(), work);
    } catch (Exception e) {
      throw Failures.wrapped(name(inner), topic, e, showErrors);
    }
    if (result == null) {
      throw new DataException(
          "The "
              + name(inner)
              + " gave null for a value, which would become a tombstone. Use another.");
    }
    return result;
  }

  private static String name(Converter inner) {
    return "converter " + inner.getClass().getName();
  }

  @Override
  public void close() {
    PluginLoader.close(converter);
  }
}
