package io.s4sigma.fields.internal.json;

import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.fields.encoding.TypeCode;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.connect.data.Date;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Time;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/**
 * Gives what {@link JsonValues} read the types of a schema, as JsonConverter does. Where that would
 * bend or drop a value that does not fit, this refuses it.
 */
final class TypedValues {
  private static final Set<String> NOT_FINITE = Set.of("NaN", "Infinity", "-Infinity");

  private TypedValues() {}

  static Object of(Schema schema, Object json) {
    try {
      return switch (TypeCode.of(schema)) {
        case INT8 -> Byte.valueOf(number(schema, json).byteValueExact());
        case INT16 -> Short.valueOf(number(schema, json).shortValueExact());
        case INT32 -> Integer.valueOf(number(schema, json).intValueExact());
        case INT64 -> Long.valueOf(number(schema, json).longValueExact());
        case FLOAT32 -> finite(Float.valueOf(real(schema, json)), schema, json);
        case FLOAT64 -> finite(Double.valueOf(real(schema, json)), schema, json);
        case BOOLEAN -> as(Boolean.class, schema, json);
        case STRING -> as(String.class, schema, json);
        case BYTES -> bytes(schema, json);
        case DECIMAL -> decimal(schema, json);
        case DATE -> Date.toLogical(schema, number(schema, json).intValueExact());
        case TIME -> Time.toLogical(schema, number(schema, json).intValueExact());
        case TIMESTAMP -> Timestamp.toLogical(schema, number(schema, json).longValueExact());
        case ARRAY -> array(schema, json);
        case MAP -> map(schema, json);
        case STRUCT -> struct(schema, json);
      };
    } catch (ArithmeticException | IllegalArgumentException e) {
      throw mismatch(schema);
    }
  }

  private static @Nullable Object element(Schema schema, @Nullable Object json) {
    Object value = json != null ? of(schema, json) : null;
    if (value == null && !schema.isOptional()) {
      throw ConnectData.requiredIsNull();
    }
    return value;
  }

  private static <T> T as(Class<T> type, Schema schema, @Nullable Object json) {
    if (json == null || !type.isInstance(json)) {
      throw mismatch(schema);
    }
    return type.cast(json);
  }

  private static BigDecimal number(Schema schema, Object json) {
    BigDecimal number = as(BigDecimal.class, schema, JsonNumbers.exact(json));
    // Rescaling takes time and memory by the exponent.
    if (Math.abs((long) number.scale()) > JsonNumbers.MAX_LENGTH) {
      throw mismatch(schema);
    }
    return number;
  }

  /** A BigDecimal has no negative zero. */
  private static String real(Schema schema, Object json) {
    if (json instanceof Double real) {
      return JsonNumbers.shortest(real);
    }
    return json instanceof String word && NOT_FINITE.contains(word)
        ? word
        : number(schema, json).toString();
  }

  private static Number finite(Number value, Schema schema, Object json) {
    if (Double.isInfinite(value.doubleValue()) && !(json instanceof String)) {
      throw mismatch(schema);
    }
    return value;
  }

  private static byte[] bytes(Schema schema, Object json) {
    return Base64.getDecoder().decode(as(String.class, schema, json));
  }

  private static BigDecimal decimal(Schema schema, Object json) {
    Map<String, String> parameters = schema.parameters();
    int scale = Integer.parseInt(parameters == null ? "" : parameters.get(Decimal.SCALE_FIELD));
    if (json instanceof String) {
      return new BigDecimal(new BigInteger(bytes(schema, json)), scale);
    } else if (Math.abs((long) scale) > JsonNumbers.MAX_LENGTH) {
      throw mismatch(schema);
    }
    return number(schema, json).setScale(scale, RoundingMode.UNNECESSARY);
  }

  private static List<@Nullable Object> array(Schema schema, Object json) {
    List<?> given = as(List.class, schema, json);
    List<@Nullable Object> elements = new ArrayList<>(given.size());
    given.forEach(item -> elements.add(element(schema.valueSchema(), item)));
    return elements;
  }

  private static Map<@Nullable Object, @Nullable Object> map(Schema schema, Object json) {
    Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
    if (schema.keySchema().type() == Schema.Type.STRING) {
      Map<?, ?> members = as(Map.class, schema, json);
      members.forEach((name, item) -> map.put(name, element(schema.valueSchema(), item)));
      return map;
    }
    List<?> pairs = as(List.class, schema, json);
    for (Object item : pairs) {
      List<?> pair = as(List.class, schema, item);
      if (pair.size() != 2) {
        throw mismatch(schema);
      }
      map.put(element(schema.keySchema(), pair.get(0)), element(schema.valueSchema(), pair.get(1)));
    }
    if (map.size() != pairs.size()) {
      throw mismatch(schema);
    }
    return map;
  }

  private static Struct struct(Schema schema, Object json) {
    Map<?, ?> members = as(Map.class, schema, json);
    if (members.keySet().stream().anyMatch(name -> schema.field((String) name) == null)) {
      throw mismatch(schema);
    } else if (members.size() < schema.fields().size()) {
      throw leftOut();
    }
    Struct struct = new Struct(schema);
    for (Field field : schema.fields()) {
      Object member = members.get(field.name());
      if (member != null) {
        struct.put(field, of(field.schema(), member));
      } else if (!ConnectData.mayBeUnset(field.schema())) {
        throw ConnectData.requiredIsNull();
      }
    }
    return struct;
  }

  static DataException leftOut() {
    return new DataException(
        "The envelope leaves out a field of its schema. Write every field, as JsonConverter does.");
  }

  static DataException mismatch(Schema schema) {
    return new DataException(
        "The envelope's schema says "
            + TypeCode.of(schema)
            + ", and a value does not fit that. Check what wrote it.");
  }
}
