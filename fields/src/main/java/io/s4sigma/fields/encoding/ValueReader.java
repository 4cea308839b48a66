package io.s4sigma.fields.encoding;

import static io.s4sigma.fields.encoding.ByteSource.malformed;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/** Reads what {@link ValueWriter} writes. */
final class ValueReader {
  private final ByteSource in;
  private final boolean keepScale;

  ValueReader(ByteSource in, boolean keepScale) {
    this.in = in;
    this.keepScale = keepScale;
  }

  @Nullable Object field(Schema schema, int depth) {
    return ConnectData.mayBeUnset(schema) && !in.flag() ? null : present(schema, depth);
  }

  @Nullable Object schemaless(int depth) {
    int code = in.u8();
    if (code == ValueWriter.NULL) {
      return null;
    }
    TypeCode kind = TypeCode.ofCode(code);
    if (kind == TypeCode.DECIMAL) {
      return decimal(!keepScale);
    } else if (kind != TypeCode.STRUCT) {
      return content(kind, null, null, depth);
    }
    Schema schema = TypeReader.sealed(in.bytes(), depth);
    if (schema.type() != Schema.Type.STRUCT) {
      throw malformed("a struct has the type of something else");
    }
    return present(schema, depth);
  }

  Object present(Schema schema, int depth) {
    TypeCode kind = TypeCode.of(schema);
    return switch (kind) {
      case STRUCT -> struct(schema, Limits.descend(depth));
      case MAP -> content(kind, schema.keySchema(), schema.valueSchema(), depth);
      case ARRAY -> content(kind, null, schema.valueSchema(), depth);
      default -> content(kind, null, null, depth);
    };
  }

  private @Nullable Object element(@Nullable Schema schema, int depth) {
    if (schema == null) {
      return schemaless(depth);
    }
    return schema.isOptional() && !in.flag() ? null : present(schema, depth);
  }

  private Struct struct(Schema schema, int depth) {
    if (schema.fields().isEmpty() && in.u8() != 0) {
      throw malformed("a struct without fields is not a zero byte");
    }
    Struct struct = new Struct(schema);
    for (Field field : schema.fields()) {
      Object value = field(field.schema(), depth);
      if (value != null) {
        struct.put(field, value);
      }
    }
    return struct;
  }

  private Object content(TypeCode kind, @Nullable Schema keys, @Nullable Schema values, int depth) {
    return switch (kind) {
      case INT8 -> Byte.valueOf((byte) in.signed(Byte.SIZE));
      case INT16 -> Short.valueOf((short) in.signed(Short.SIZE));
      case INT32 -> Integer.valueOf((int) in.signed(Integer.SIZE));
      case INT64 -> Long.valueOf(in.signed(Long.SIZE));
      case FLOAT32 -> Float.valueOf(Float.intBitsToFloat((int) in.fixed(Float.BYTES)));
      case FLOAT64 -> Double.valueOf(Double.longBitsToDouble(in.fixed(Double.BYTES)));
      case BOOLEAN -> Boolean.valueOf(in.flag());
      case STRING -> in.text();
      case BYTES -> in.bytes();
      case TIMESTAMP, DATE, TIME -> ConnectData.date(in.signed(Long.SIZE));
      case DECIMAL -> decimal(false);
      case ARRAY -> list(values, Limits.descend(depth));
      case MAP -> map(keys, values, Limits.descend(depth));
      case STRUCT -> throw new AssertionError("A struct is read with its schema");
    };
  }

  private Number decimal(boolean mayBeDouble) {
    int scale = (int) in.signed(Integer.SIZE);
    byte[] unscaled = in.bytes();
    if (unscaled.length == 0) {
      throw malformed("a decimal has no digits");
    }
    BigDecimal decimal = new BigDecimal(new BigInteger(unscaled), scale);
    if (mayBeDouble && ScaledDouble.isMarked(unscaled)) {
      return decimal.doubleValue();
    }
    return decimal;
  }

  private List<@Nullable Object> list(@Nullable Schema values, int depth) {
    List<@Nullable Object> list = new ArrayList<>();
    for (int left = in.count(); left > 0; left--) {
      list.add(element(values, depth));
    }
    return list;
  }

  private Map<@Nullable Object, @Nullable Object> map(
      @Nullable Schema keys, @Nullable Schema values, int depth) {
    Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
    int count = in.count();
    for (int i = 0; i < count; i++) {
      map.put(element(keys, depth), element(values, depth));
    }
    if (map.size() != count) {
      throw malformed("a map has the same key twice");
    }
    return map;
  }
}
