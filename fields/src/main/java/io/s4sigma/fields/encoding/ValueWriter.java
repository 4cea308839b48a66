package io.s4sigma.fields.encoding;

import java.math.BigDecimal;
import java.util.Date;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/** Writes values in the field encoding. It refuses whatever {@link ValueReader} would refuse. */
final class ValueWriter {
  /** The code of a null that has no schema. */
  static final int NULL = 0x00;

  private final ByteSink out;

  ValueWriter(ByteSink out) {
    this.out = out;
  }

  /** A struct's field. Unlike an element, it may be left unset if it has a default. */
  void field(Schema schema, @Nullable Object value, int depth) {
    write(schema, value, ConnectData.mayBeUnset(schema), depth);
  }

  void schemaless(@Nullable Object value, int depth) {
    if (value == null) {
      out.u8(NULL);
      return;
    } else if (value instanceof ScaledDouble number) {
      out.u8(TypeCode.DECIMAL.code);
      out.signed(number.value().scale());
      out.bytes(number.markedDigits());
      return;
    }
    TypeCode kind = TypeCode.ofSchemaless(value);
    out.u8(kind.code);
    if (value instanceof Struct struct) {
      out.bytes(TypeWriter.sealed(struct.schema(), depth));
      struct(struct.schema(), struct, Limits.descend(depth));
    } else {
      content(kind, null, null, value, depth);
    }
  }

  /** A value that is known not to be null. */
  void present(Schema schema, Object value, int depth) {
    TypeCode kind = TypeCode.of(schema);
    if (!kind.holds(value)) {
      throw ConnectData.mismatch(schema, value);
    }
    switch (kind) {
      case STRUCT -> struct(schema, ConnectData.asStruct(schema, value), Limits.descend(depth));
      case MAP -> content(kind, schema.keySchema(), schema.valueSchema(), value, depth);
      case ARRAY -> content(kind, null, schema.valueSchema(), value, depth);
      default -> content(kind, null, null, value, depth);
    }
  }

  private void write(Schema schema, @Nullable Object value, boolean nullable, int depth) {
    if (nullable) {
      out.flag(value != null);
    }
    if (value != null) {
      present(schema, value, depth);
    } else if (!nullable) {
      throw ConnectData.requiredIsNull();
    }
  }

  private void element(@Nullable Schema schema, @Nullable Object value, int depth) {
    if (schema == null) {
      schemaless(value, depth);
    } else {
      write(schema, value, schema.isOptional(), depth);
    }
  }

  private void struct(Schema schema, Struct struct, int depth) {
    if (schema.fields().isEmpty()) {
      out.u8(0); // No value is empty, so that a count is bounded by the bytes that follow it.
    }
    for (Field field : schema.fields()) {
      field(field.schema(), struct.getWithoutDefault(field.name()), depth);
    }
  }

  private void content(
      TypeCode kind, @Nullable Schema keys, @Nullable Schema values, Object value, int depth) {
    switch (kind) {
      case INT8, INT16, INT32, INT64 -> out.signed(((Number) value).longValue());
      case FLOAT32 -> out.fixed(Float.floatToRawIntBits((Float) value), Float.BYTES);
      case FLOAT64 -> out.fixed(Double.doubleToRawLongBits((Double) value), Double.BYTES);
      case BOOLEAN -> out.flag((Boolean) value);
      case STRING -> out.text((String) value);
      case BYTES -> out.bytes(ConnectData.bytes(value));
      case TIMESTAMP, DATE, TIME -> out.signed(ConnectData.millis((Date) value));
      case DECIMAL -> {
        BigDecimal decimal = (BigDecimal) value;
        out.signed(decimal.scale());
        out.bytes(decimal.unscaledValue().toByteArray());
      }
      case ARRAY -> {
        int inner = Limits.descend(depth);
        List<?> list = (List<?>) value;
        out.unsigned(list.size());
        list.forEach(element -> element(values, element, inner));
      }
      case MAP -> {
        int inner = Limits.descend(depth);
        Map<?, ?> map = (Map<?, ?>) value;
        out.unsigned(map.size());
        map.forEach(
            (key, element) -> {
              element(keys, key, inner);
              element(values, element, inner);
            });
      }
      case STRUCT -> throw new AssertionError("A struct is written with its schema");
    }
  }
}
