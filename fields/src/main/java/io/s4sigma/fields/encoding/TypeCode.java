package io.s4sigma.fields.encoding;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Date;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Time;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Connect's types and logical types, with their codes in the field encoding. */
public enum TypeCode {
  INT8(0x01, Schema.Type.INT8, Byte.class, null),
  INT16(0x02, Schema.Type.INT16, Short.class, null),
  INT32(0x03, Schema.Type.INT32, Integer.class, null),
  INT64(0x04, Schema.Type.INT64, Long.class, null),
  FLOAT32(0x05, Schema.Type.FLOAT32, Float.class, null),
  FLOAT64(0x06, Schema.Type.FLOAT64, Double.class, null),
  BOOLEAN(0x07, Schema.Type.BOOLEAN, Boolean.class, null),
  STRING(0x08, Schema.Type.STRING, String.class, null),
  BYTES(0x09, Schema.Type.BYTES, byte[].class, null),
  ARRAY(0x0A, Schema.Type.ARRAY, List.class, null),
  MAP(0x0B, Schema.Type.MAP, Map.class, null),
  STRUCT(0x0C, Schema.Type.STRUCT, Struct.class, null),
  DECIMAL(0x0D, Schema.Type.BYTES, BigDecimal.class, Decimal.LOGICAL_NAME),
  // Before DATE and TIME, so that a java.util.Date without a schema is a timestamp.
  TIMESTAMP(0x0E, Schema.Type.INT64, java.util.Date.class, Timestamp.LOGICAL_NAME),
  DATE(0x0F, Schema.Type.INT32, java.util.Date.class, Date.LOGICAL_NAME),
  TIME(0x10, Schema.Type.INT32, java.util.Date.class, Time.LOGICAL_NAME);

  private static final List<TypeCode> ALL = List.of(values());
  private static final List<TypeCode> LOGICAL = List.of(DECIMAL, TIMESTAMP, DATE, TIME);

  final int code;
  public final Schema.Type type;
  final @Nullable String logicalName;
  private final Class<?> javaClass;

  TypeCode(int code, Schema.Type type, Class<?> javaClass, @Nullable String logicalName) {
    this.code = code;
    this.type = type;
    this.javaClass = javaClass;
    this.logicalName = logicalName;
  }

  boolean holds(Object value) {
    return javaClass.isInstance(value) || (this == BYTES && value instanceof ByteBuffer);
  }

  public static TypeCode of(Schema schema) {
    String name = schema.name();
    if (name != null) {
      for (TypeCode kind : LOGICAL) {
        if (kind.type == schema.type() && name.equals(kind.logicalName)) {
          return kind;
        }
      }
    }
    for (TypeCode kind : ALL) {
      if (kind.type == schema.type()) {
        return kind;
      }
    }
    throw new DataException(
        "The type " + schema.type() + " is newer than this release of s4sigma. Upgrade it.");
  }

  public static TypeCode ofSchemaless(Object value) {
    for (TypeCode kind : ALL) {
      if (kind.holds(value)) {
        return kind;
      }
    }
    throw new DataException(
        "A " + value.getClass().getName() + " is not a Connect value. Convert it to one first.");
  }

  static TypeCode ofCode(int code) {
    for (TypeCode kind : ALL) {
      if (kind.code == code) {
        return kind;
      }
    }
    throw ByteSource.malformed("a type code is unknown");
  }
}
