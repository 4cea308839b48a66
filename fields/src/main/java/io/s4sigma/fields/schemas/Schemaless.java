package io.s4sigma.fields.schemas;

import io.s4sigma.fields.encoding.TypeCode;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Fits a decrypted value into a record that has lost its schema on the way, or gained one. */
public final class Schemaless {
  private Schemaless() {}

  /** Turns structs into maps, as the rest of the record has been. */
  static @Nullable Object strip(@Nullable Object value) {
    if (value instanceof Struct struct) {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      for (Field field : struct.schema().fields()) {
        map.put(field.name(), strip(field.schema(), struct.getWithoutDefault(field.name())));
      }
      return map;
    } else if (value instanceof List<?> list) {
      List<@Nullable Object> copy = new ArrayList<>(list.size());
      list.forEach(element -> copy.add(strip(element)));
      return copy;
    } else if (value instanceof Map<?, ?> map) {
      Map<@Nullable Object, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach((key, element) -> copy.put(strip(key), strip(element)));
      return copy;
    }
    return value;
  }

  /** The same for a field, which stands for its default if it is required and unset. */
  public static @Nullable Object strip(Schema schema, @Nullable Object value) {
    return strip(value == null && !schema.isOptional() ? schema.defaultValue() : value);
  }

  /** The schema of a value that was sealed without one. */
  public static Schema infer(Object value, boolean optional) {
    TypeCode kind = TypeCode.ofSchemaless(value);
    SchemaBuilder builder =
        switch (kind) {
          case ARRAY, MAP, STRUCT ->
              throw new DataException(
                  "It holds an array or an object that was sealed without a schema, but the record"
                      + " now has one. Read the topic without schemas.");
          case DECIMAL -> Decimal.builder(((BigDecimal) value).scale());
          case TIMESTAMP -> Timestamp.builder();
          default -> SchemaBuilder.type(kind.type);
        };
    return (optional ? builder.optional() : builder).build();
  }
}
