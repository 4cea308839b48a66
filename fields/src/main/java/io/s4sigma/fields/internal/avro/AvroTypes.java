package io.s4sigma.fields.internal.avro;

import io.s4sigma.fields.encoding.ConnectData;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.IndexedRecord;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** What Avro's types can hold, and which of them a value has. */
final class AvroTypes {
  private AvroTypes() {}

  /** A union's members other than null, or else the type itself. */
  static List<Schema> members(Schema schema) {
    return schema.isUnion()
        ? schema.getTypes().stream().filter(type -> type.getType() != Schema.Type.NULL).toList()
        : List.of(schema);
  }

  /** The types that a path finds here, once it has passed through unions and arrays. */
  static Stream<Schema> ends(Schema schema) {
    return members(schema).stream()
        .flatMap(
            type ->
                type.getType() == Schema.Type.ARRAY
                    ? ends(type.getElementType())
                    : Stream.of(type));
  }

  static boolean isRecord(Schema schema) {
    return schema.getType() == Schema.Type.RECORD;
  }

  static boolean isLogical(Schema schema) {
    return schema.getObjectProp("logicalType") != null;
  }

  static boolean holdsCiphertext(Schema schema) {
    return (schema.getType() == Schema.Type.STRING || schema.getType() == Schema.Type.BYTES)
        && !isLogical(schema);
  }

  static DataException cannotHoldCiphertext(String what) {
    return new DataException(
        "It is "
            + what
            + ". The Avro schema stays as it is, so only plain strings and bytes can hold"
            + " ciphertext. Name such fields, or encrypt the whole value.");
  }

  static String describe(Schema schema) {
    return isLogical(schema)
        ? "of the logical type " + schema.getObjectProp("logicalType")
        : "of type " + schema.getType().getName();
  }

  /**
   * The type of a record, array, map, string or bytes, or null for any other value. Avro's own way
   * to tell needs the user's conversions, and quotes the value where it fails.
   */
  static @Nullable Schema of(Object value, Schema declared) {
    for (Schema type : declared.isUnion() ? declared.getTypes() : List.of(declared)) {
      boolean fits =
          switch (type.getType()) {
            case RECORD ->
                value instanceof IndexedRecord record
                    && (!declared.isUnion()
                        || record.getSchema().getFullName().equals(type.getFullName()));
            case ARRAY -> value instanceof Collection<?>;
            case MAP -> value instanceof Map<?, ?>;
            case STRING -> value instanceof CharSequence;
            case BYTES -> ConnectData.isBytes(value);
            default -> false;
          };
      if (fits) {
        return type;
      }
    }
    return null;
  }
}
