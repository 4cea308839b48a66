package io.s4sigma.fields.schemas;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.kafka.connect.data.ConnectSchema;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.jspecify.annotations.Nullable;

/**
 * A schema in the field that holds it, directly or inside arrays and maps. Two uses are equal only
 * if they have the very same schema object, so a set of them stops a walk that goes in circles.
 */
public record SchemaUse(String field, Schema schema) {
  public static SchemaUse root(Schema schema) {
    return new SchemaUse("", schema);
  }

  public boolean isStruct() {
    return schema.type() == Schema.Type.STRUCT;
  }

  /** Avro converters hold a union as a struct of this name, which never reaches Avro. */
  public boolean isUnion() {
    return "io.confluent.connect.avro.Union".equals(schema.name());
  }

  /** A struct's fields, an array's elements, or a map's keys and values. */
  public List<SchemaUse> parts() {
    return switch (schema.type()) {
      case STRUCT ->
          schema.fields().stream().map(part -> new SchemaUse(part.name(), part.schema())).toList();
      case ARRAY -> List.of(with(schema.valueSchema()));
      case MAP -> List.of(with(schema.keySchema()), with(schema.valueSchema()));
      default -> List.of();
    };
  }

  /** The containers and named types at and below this use, each before its parts. */
  public Set<SchemaUse> types() {
    Set<SchemaUse> types = new LinkedHashSet<>();
    Deque<SchemaUse> left = new ArrayDeque<>(List.of(this));
    while (!left.isEmpty()) {
      SchemaUse use = left.pop();
      if ((use.schema.name() != null || !use.schema.type().isPrimitive()) && types.add(use)) {
        List<SchemaUse> parts = use.parts();
        for (int i = parts.size() - 1; i >= 0; i--) {
          left.push(parts.get(i));
        }
      }
    }
    return types;
  }

  public SchemaUse with(Schema other) {
    return new SchemaUse(field, other);
  }

  public Schema withoutDefault(boolean optional, List<SchemaUse> parts) {
    return copy(schema.name(), optional, null, parts);
  }

  /** The schema with these attributes, and the rest as they are. */
  Schema copy(
      @Nullable String name,
      boolean optional,
      @Nullable Object defaultValue,
      List<SchemaUse> parts) {
    List<Field> fields = new ArrayList<>();
    parts.forEach(part -> fields.add(new Field(part.field, fields.size(), part.schema)));
    return new ConnectSchema(
        schema.type(),
        optional,
        defaultValue,
        name,
        schema.version(),
        schema.doc(),
        schema.parameters(),
        isStruct() ? Collections.unmodifiableList(fields) : null,
        schema.type() == Schema.Type.MAP ? parts.get(0).schema : null,
        isStruct() || parts.isEmpty() ? null : parts.get(parts.size() - 1).schema);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SchemaUse use && schema == use.schema && field.equals(use.field);
  }

  @Override
  public int hashCode() {
    return 31 * System.identityHashCode(schema) + field.hashCode();
  }
}
