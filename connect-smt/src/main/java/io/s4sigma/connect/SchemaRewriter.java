package io.s4sigma.connect;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.ConnectSchema;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.jspecify.annotations.Nullable;

/** Gives the named fields their new schemas, and checks that every path fits the schema. */
final class SchemaRewriter {
  private record Input(FieldTree root, Schema schema, Map<FieldTree, Schema> decided) {}

  private final LruCache<Input, Schema> rewritten = new LruCache<>();
  private final boolean allowAbsent;

  SchemaRewriter(boolean allowAbsent) {
    this.allowAbsent = allowAbsent;
  }

  /** {@code decided} holds the new schemas that the record's values decided. */
  Schema rewrite(
      FieldTree root, Schema schema, Map<FieldTree, Schema> decided, FieldChange change) {
    return rewritten.get(
        new Input(root, schema, decided), input -> rewrite(root, schema, decided, change, 0));
  }

  private Schema rewrite(
      FieldTree node,
      Schema schema,
      Map<FieldTree, Schema> decided,
      FieldChange change,
      int depth) {
    if (node.isLeaf()) {
      Schema known = decided.get(node);
      return known != null ? known : FieldErrors.at(node, () -> change.schema(schema));
    }
    int inner = Limits.descend(depth);
    if (schema.type() == Schema.Type.ARRAY) {
      return parent(schema, null, rewrite(node, schema.valueSchema(), decided, change, inner));
    } else if (schema.type() != Schema.Type.STRUCT) {
      throw FieldErrors.hasNoFields(node, schema);
    }
    for (FieldTree child : node.children()) {
      if (!allowAbsent && schema.field(child.name()) == null) {
        throw FieldErrors.absent(child);
      }
    }
    List<Field> fields = new ArrayList<>();
    for (Field field : schema.fields()) {
      FieldTree child = node.child(field.name());
      Schema fieldSchema =
          child == null ? field.schema() : rewrite(child, field.schema(), decided, change, inner);
      fields.add(new Field(field.name(), fields.size(), fieldSchema));
    }
    return parent(schema, Collections.unmodifiableList(fields), null);
  }

  /** A parent's default holds values of the named fields, so it is left out. */
  private static Schema parent(Schema old, @Nullable List<Field> fields, @Nullable Schema values) {
    return new ConnectSchema(
        old.type(),
        old.isOptional(),
        null,
        old.name(),
        old.version(),
        old.doc(),
        old.parameters(),
        fields,
        null,
        values);
  }
}
