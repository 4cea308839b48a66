package io.s4sigma.fields.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.SerializedString;
import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.fields.encoding.TypeCode;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Date;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Time;
import org.jspecify.annotations.Nullable;

/**
 * Writes a value as JsonConverter does with {@code replace.null.with.default=false}.
 *
 * <p>Text goes through {@link SerializedString}, which keeps an emoji as UTF-8. Given a String, the
 * generator would escape it as two surrogates.
 */
final class JsonValueWriter {
  private final JsonGenerator json;
  private final boolean numericDecimals;

  JsonValueWriter(JsonGenerator json, boolean numericDecimals) {
    this.json = json;
    this.numericDecimals = numericDecimals;
  }

  @SuppressWarnings("JavaUtilDate") // Connect's dates, times and timestamps are java.util.Date.
  void write(@Nullable Schema schema, @Nullable Object given) throws IOException {
    Object value =
        given == null && schema != null && !schema.isOptional() ? schema.defaultValue() : given;
    if (value == null) {
      json.writeNull();
      return;
    }
    switch (schema == null ? TypeCode.ofSchemaless(value) : TypeCode.of(schema)) {
      case BOOLEAN -> json.writeBoolean((Boolean) value);
      case INT8, INT16, INT32, INT64 -> json.writeNumber(((Number) value).longValue());
      case FLOAT32 -> json.writeNumber((Float) value);
      case FLOAT64 -> real((Double) value);
      case STRING -> json.writeString(new SerializedString((String) value));
      case BYTES -> json.writeBinary(ConnectData.bytes(value));
      case DECIMAL -> decimal(schema, (BigDecimal) value);
      case DATE -> json.writeNumber(Date.fromLogical(Date.SCHEMA, (java.util.Date) value));
      case TIME -> json.writeNumber(Time.fromLogical(Time.SCHEMA, (java.util.Date) value));
      case TIMESTAMP -> json.writeNumber(((java.util.Date) value).getTime());
      case ARRAY -> array(schema == null ? null : schema.valueSchema(), (List<?>) value);
      case MAP -> map(schema, (Map<?, ?>) value);
      case STRUCT -> struct((Struct) value);
    }
  }

  private void real(double value) throws IOException {
    if (Double.isFinite(value)) {
      json.writeNumber(JsonNumbers.shortest(value));
    } else {
      json.writeString(Double.toString(value));
    }
  }

  private void decimal(@Nullable Schema schema, BigDecimal value) throws IOException {
    if (schema == null || numericDecimals) {
      json.writeNumber(JsonNumbers.spell(value));
    } else {
      json.writeBinary(Decimal.fromLogical(schema, value));
    }
  }

  private void array(@Nullable Schema elements, List<?> list) throws IOException {
    json.writeStartArray();
    for (Object element : list) {
      write(elements, element);
    }
    json.writeEndArray();
  }

  private void map(@Nullable Schema schema, Map<?, ?> map) throws IOException {
    Schema keys = schema == null ? null : schema.keySchema();
    Schema values = schema == null ? null : schema.valueSchema();
    boolean object =
        keys == null
            ? map.keySet().stream().allMatch(String.class::isInstance)
            : keys.type() == Schema.Type.STRING;
    if (object) {
      json.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        member(String.valueOf(entry.getKey()), values, entry.getValue());
      }
      json.writeEndObject();
      return;
    }
    json.writeStartArray();
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      json.writeStartArray();
      write(keys, entry.getKey());
      write(values, entry.getValue());
      json.writeEndArray();
    }
    json.writeEndArray();
  }

  private void struct(Struct struct) throws IOException {
    json.writeStartObject();
    for (Field field : struct.schema().fields()) {
      member(field.name(), field.schema(), struct.getWithoutDefault(field.name()));
    }
    json.writeEndObject();
  }

  void member(String name, @Nullable Schema schema, @Nullable Object value) throws IOException {
    json.writeFieldName(new SerializedString(name));
    write(schema, value);
  }
}
