package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.JSON;
import static io.s4sigma.connect.Plugins.SECRET;
import static io.s4sigma.connect.Plugins.TOPIC;
import static io.s4sigma.connect.Plugins.converter;
import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.record;
import static io.s4sigma.connect.Plugins.refusal;
import static io.s4sigma.connect.Plugins.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.storage.Converter;
import org.junit.jupiter.api.Test;

class WrappedConverterTest {
  private static final String SCRIPTED = "s4.converter=" + Scripted.class.getName();

  /** Behaves as its setting {@code does} says, and keeps its last settings for the test. */
  public static final class Scripted implements Converter, Closeable {
    static final AtomicInteger open = new AtomicInteger();
    static Map<String, Object> given;
    static ClassLoader loader;
    private Object does;

    @Override
    public void configure(Map<String, ?> settings, boolean isKey) {
      given = new HashMap<>(settings);
      does = settings.get("does");
      open.incrementAndGet();
    }

    @Override
    public byte[] fromConnectData(String topic, Schema schema, Object value) {
      loader = Thread.currentThread().getContextClassLoader();
      return switch (String.valueOf(does)) {
        case "fail" -> throw new IllegalStateException("bad " + value, new IOException("" + value));
        case "nothing" -> null;
        default -> new byte[] {0, 0, 0, 0, 42, 1};
      };
    }

    @Override
    public byte[] fromConnectData(String topic, Headers headers, Schema schema, Object value) {
      headers.add("id", new byte[] {42});
      if ("header".equals(does)) {
        headers.add("__value_schema_id", new byte[17]);
      }
      return fromConnectData(topic, schema, value);
    }

    @Override
    public SchemaAndValue toConnectData(String topic, byte[] value) {
      return null;
    }

    @Override
    public SchemaAndValue toConnectData(String topic, Headers headers, byte[] value) {
      return new SchemaAndValue(Schema.INT8_SCHEMA, headers.lastHeader("id").value()[0]);
    }

    @Override
    public void close() {
      open.decrementAndGet();
    }
  }

  @Test
  void itGetsItsOwnSettingsAndNoneOfOurs() {
    converter(SCRIPTED, "s4.converter.Registry.URL=x");
    assertThat(Scripted.given).isEqualTo(Map.of("Registry.URL", "x"));
  }

  @Test
  void itIsClosedWithUsAndWhenOurKeyIsWrong() {
    int before = Scripted.open.get();
    converter(SCRIPTED).close();
    assertThatThrownBy(() -> converter(SCRIPTED, "s4.key=short"))
        .isInstanceOf(ConfigException.class);
    assertThat(Scripted.open).hasValue(before);
  }

  @Test
  void itRunsUnderItsOwnClassLoaderAndTheThreadsIsPutBack() {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    thread.setContextClassLoader(ClassLoader.getPlatformClassLoader());
    try {
      encrypt(SCRIPTED).apply(record(null, SECRET));
      assertThat(thread.getContextClassLoader()).isSameAs(ClassLoader.getPlatformClassLoader());
    } finally {
      thread.setContextClassLoader(before);
    }
    assertThat(Scripted.loader).isSameAs(Scripted.class.getClassLoader());
  }

  @Test
  void s4ConverterPassesHeadersBothWaysAndCanLeaveTheSchemaIdClear() {
    S4Converter converter = converter(SCRIPTED, "s4.schema.prefix=clear");
    Headers headers = new RecordHeaders();
    byte[] sealed = converter.fromConnectData(TOPIC, headers, null, SECRET);
    assertThat(sealed).startsWith(0, 0, 0, 0, 42, 0xF5);
    assertThat(converter.toConnectData(TOPIC, headers, sealed).value()).isEqualTo((byte) 42);
  }

  @Test
  void aClearPrefixIsRefusedWhereTheSchemaIdIsInAHeader() {
    String clear = "s4.schema.prefix=clear";
    S4Converter converter = converter(SCRIPTED, clear, "s4.converter.does=header");
    assertThat(refusal(() -> converter.fromConnectData(TOPIC, new RecordHeaders(), null, SECRET)))
        .contains("header holds the value's schema id");

    SinkRecord mirrored = record(null, new byte[] {0, 1, 2, 3, 4, 5});
    mirrored.headers().addBytes("apicurio.value.globalId", new byte[8]);
    assertThat(refusal(() -> encrypt(clear).apply(mirrored))).contains("header holds");

    assertThatExceptionOfType(ConfigException.class)
        .isThrownBy(
            () -> encrypt(SCRIPTED, clear, "s4.converter.apicurio.registry.headers.enabled=true"))
        .withMessageContaining("schema id in a header");
  }

  @Test
  void itsMessagesAreHiddenUnlessAskedFor() {
    SinkRecord record = record(null, SECRET);
    String fails = "s4.converter.does=fail";
    assertThat(refusal(() -> encrypt(SCRIPTED, fails).apply(record)))
        .contains("IllegalStateException", "IOException")
        .doesNotContain(SECRET);
    assertThat(refusal(() -> encrypt(SCRIPTED, fails, "s4.wrapped.errors=show").apply(record)))
        .contains(SECRET);
    SinkRecord notJson = encrypt().apply(record(null, "Zq" + SECRET));
    assertThat(refusal(() -> decrypt(JSON).apply(notJson))).doesNotContain("Zq");
  }

  @Test
  void itsNullNeverBecomesATombstone() {
    S4Converter converter = converter(SCRIPTED, "s4.converter.does=nothing");
    assertThat(refusal(() -> converter.fromConnectData(TOPIC, null, SECRET))).contains("tombstone");
    byte[] sealed = converter().fromConnectData(TOPIC, null, SECRET);
    assertThat(refusal(() -> converter.toConnectData(TOPIC, sealed))).contains("tombstone");
  }
}
