package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.TOPIC;
import static io.s4sigma.connect.Plugins.converter;
import static io.s4sigma.connect.Plugins.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.storage.Converter;
import org.junit.jupiter.api.Test;

class SchemaIdHeaderTest {
  private static final String ID = "__value_schema_id";
  private static final String OBEDIENT = "s4.converter=" + Obedient.class.getName();
  private static final String DUAL =
      "value.schema.id.deserializer=io.confluent.kafka.serializers.schema.id.DualSchemaIdDeserializer";
  private static final byte[] FRAMED = {0, 0, 0, 0, 1};

  /** Gives the schema id, for which it prefers the header to the framing, as Confluent's does. */
  public static final class Obedient implements Converter {
    @Override
    public void configure(Map<String, ?> settings, boolean isKey) {}

    @Override
    public byte[] fromConnectData(String topic, Schema schema, Object value) {
      return (byte[]) value;
    }

    @Override
    public SchemaAndValue toConnectData(String topic, byte[] value) {
      return new SchemaAndValue(Schema.INT32_SCHEMA, (int) value[4]);
    }

    @Override
    public SchemaAndValue toConnectData(String topic, Headers headers, byte[] value) {
      var header = headers.lastHeader(ID);
      return toConnectData(topic, header == null ? value : header.value());
    }
  }

  private final Headers headers = new RecordHeaders().add(ID, new byte[] {0, 0, 0, 0, 2});

  private Object read(byte[] value, String... settings) {
    try (S4Converter converter = converter(settings)) {
      byte[] stored = converter.fromConnectData(TOPIC, null, value);
      return converter.toConnectData(TOPIC, headers, stored).value();
    }
  }

  @Test
  void theHeaderCountsOnlyIfTheWrappedConvertersSettingsAskForIt() {
    assertThat(read(FRAMED, OBEDIENT)).isEqualTo(1);
    assertThat(headers).hasSize(1);
    assertThat(read(FRAMED, OBEDIENT, "s4.converter." + DUAL)).isEqualTo(2);
  }

  @Test
  void aValueWithoutFramingFailsWithTheFix() {
    assertThat(refusal(() -> read(new byte[] {9, 9, 9, 9, 9}, OBEDIENT)))
        .contains("misconfigured", DUAL, "s4.converter");
  }
}
