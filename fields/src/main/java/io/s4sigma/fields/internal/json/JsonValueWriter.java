package io.s4sigma.fields.internal.json;

import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.fields.encoding.TypeCode;
import java.math.BigDecimal;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.connect.data.Date;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Time;
import org.jspecify.annotations.Nullable;

/** Writes a value as JsonConverter does with {@code replace.null.with.default=false}. */
final class JsonValueWriter {
  private final JsonOutput out;
  private final boolean numericDecimals;

  JsonValueWriter(JsonOutput out, boolean numericDecimals) {
    this.out = out;
    this.numericDecimals = numericDecimals;
  }

  @SuppressWarnings("JavaUtilDate") // Connect's dates, times and timestamps are java.util.Date.
  void write(@Nullable Schema schema, @Nullable Object given) {
    Object value =
        given == null && schema != null && !schema.isOptional() ? schema.defaultValue() : given;
    if (value == null) {
      out.put("null");
      return;
    }
    switch (schema == null ? TypeCode.ofSchemaless(value) : TypeCode.of(schema)) {
      case INT8, INT16, INT32, INT64, BOOLEAN -> out.put(value.toString());
      case FLOAT32 -> real((Float) value, value.toString());
      case FLOAT64 -> real((Double) value, JsonNumbers.shortest((Double) value));
      case STRING -> out.string((String) value);
      case BYTES -> bytes(ConnectData.bytes(value));
      case DECIMAL -> decimal(schema, (BigDecimal) value);
      case DATE -> write(null, Date.fromLogical(Date.SCHEMA, (java.util.Date) value));
      case TIME -> write(null, Time.fromLogical(Time.SCHEMA, (java.util.Date) value));
      case TIMESTAMP -> write(null, ((java.util.Date) value).getTime());
      case ARRAY -> {
        Schema elements = schema == null ? null : schema.valueSchema();
        each('[', (List<?>) value, element -> write(elements, element), ']');
      }
      case MAP -> map(schema, (Map<?, ?>) value);
      case STRUCT -> struct((Struct) value);
    }
  }

  private void real(double value, String text) {
    if (Double.isFinite(value)) {
      out.put(text);
    } else {
      out.string(text);
    }
  }

  private void bytes(byte[] bytes) {
    out.quoted(Base64.getEncoder().encode(bytes));
  }

  private void decimal(@Nullable Schema schema, BigDecimal value) {
    if (schema == null || numericDecimals) {
      out.put(JsonNumbers.spell(value));
    } else {
      bytes(Decimal.fromLogical(schema, value));
    }
  }

  private void map(@Nullable Schema schema, Map<?, ?> map) {
    Schema keys = schema == null ? null : schema.keySchema();
    Schema values = schema == null ? null : schema.valueSchema();
    boolean object =
        keys == null
            ? map.keySet().stream().allMatch(String.class::isInstance)
            : keys.type() == Schema.Type.STRING;
    if (object) {
      each('{', map.entrySet(), e -> member(String.valueOf(e.getKey()), values, e.getValue()), '}');
      return;
    }
    each(
        '[',
        map.entrySet(),
        entry -> {
          out.put('[');
          write(keys, entry.getKey());
          out.put(',');
          write(values, entry.getValue());
          out.put(']');
        },
        ']');
  }

  private void struct(Struct struct) {
    each(
        '{',
        struct.schema().fields(),
        field -> member(field.name(), field.schema(), struct.getWithoutDefault(field.name())),
        '}');
  }

  void member(String name, @Nullable Schema schema, @Nullable Object value) {
    out.string(name);
    out.put(':');
    write(schema, value);
  }

  <T> void each(char open, Iterable<T> items, Consumer<T> writing, char close) {
    out.put(open);
    boolean first = true;
    for (T item : items) {
      if (!first) {
        out.put(',');
      }
      first = false;
      writing.accept(item);
    }
    out.put(close);
  }
}
