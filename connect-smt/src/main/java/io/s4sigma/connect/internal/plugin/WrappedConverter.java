package io.s4sigma.connect.internal.plugin;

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
import org.apache.kafka.common.utils.Utils;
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

  WrappedConverter(ConnectSettings settings) {
    String name = settings.converter();
    converter = name == null ? null : start(name, settings);
    showErrors = settings.serde().showsErrors();
    trust = HeaderTrust.of(settings.converterSettings());
  }

  private static Converter start(String name, ConnectSettings settings) {
    Class<?> type = PluginLoader.load(ConnectDefinitions.CONVERTER, name, Converter.class);
    return PluginLoader.as(
        type,
        () -> {
          Converter made =
              Settings.instantiate(ConnectDefinitions.CONVERTER, type, Converter.class);
          made.configure(settings.converterSettings(), false);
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
      return plainBytes(value);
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

  private static byte[] plainBytes(Object value) {
    if (value instanceof String text) {
      return Utf8.encode(text);
    } else if (ConnectData.isBytes(value)) {
      return ConnectData.bytes(value);
    }
    throw new DataException(
        "The value is a "
            + value.getClass().getTypeName()
            + ", not bytes or a string. Name a converter in s4.converter, or fields in s4.fields.");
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
    // Converters are Closeable only on newer workers.
    Object inner = converter;
    if (inner instanceof AutoCloseable closeable) {
      PluginLoader.as(
          inner.getClass(),
          () -> {
            Utils.closeQuietly(closeable, "the converter in s4.converter");
            return closeable;
          });
    }
  }
}
