package io.s4sigma.connect;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/**
 * A struct, or an array of them, with its named fields changed but no schema yet. A Struct needs
 * its schema first, and that of a decrypted one is known only once its fields are open.
 */
final class StructDraft {
  private final FieldChange change;
  private final FieldTree root;
  private final Map<FieldTree, Schema> fieldSchemas = new HashMap<>();
  private final @Nullable Object draft;

  StructDraft(FieldChange change, FieldTree root, Schema schema, Object value, int depth) {
    this.change = change;
    this.root = root;
    this.draft = draft(root, schema, value, depth);
  }

  /** The new schemas that the values decided. */
  Map<FieldTree, Schema> fieldSchemas() {
    return fieldSchemas;
  }

  @Nullable Object build(Schema rewritten) {
    return build(root, rewritten, draft);
  }

  /** In a draft, a struct on the way to a named field is a map of its fields. */
  private @Nullable Object draft(FieldTree node, Schema schema, @Nullable Object given, int depth) {
    if (given == null && schema.isOptional()) {
      return null;
    } else if (node.isLeaf()) {
      return FieldErrors.at(node, () -> changeField(node, schema, given));
    }
    // A required parent that is unset stands for its default, which its new schema will not have.
    Object value = given != null ? given : schema.defaultValue();
    if (value == null) {
      throw FieldErrors.in(node.firstLeaf(), ConnectData.requiredIsNull());
    }
    int inner = Limits.descend(depth);
    if (schema.type() == Schema.Type.STRUCT) {
      Struct struct = ConnectData.asStruct(schema, value);
      Map<String, @Nullable Object> fields = new HashMap<>();
      for (Field field : schema.fields()) {
        FieldTree child = node.child(field.name());
        Object old = struct.getWithoutDefault(field.name());
        fields.put(field.name(), child == null ? old : draft(child, field.schema(), old, inner));
      }
      return fields;
    } else if (schema.type() != Schema.Type.ARRAY) {
      throw FieldErrors.hasNoFields(node, schema);
    } else if (value instanceof List<?> list) {
      List<@Nullable Object> elements = new ArrayList<>(list.size());
      list.forEach(element -> elements.add(draft(node, schema.valueSchema(), element, inner)));
      return elements;
    }
    throw ConnectData.mismatch(schema, value);
  }

  private @Nullable Object changeField(FieldTree node, Schema schema, @Nullable Object value) {
    FieldChange.Changed changed = change.inStruct(node.path(), schema, value);
    Schema decided = changed.schema();
    if (decided != null) {
      Schema earlier = fieldSchemas.putIfAbsent(node, decided);
      if (earlier != null && !earlier.equals(decided)) {
        throw FieldErrors.mixedTypes();
      }
    }
    return changed.value();
  }

  private static @Nullable Object build(FieldTree node, Schema schema, @Nullable Object draft) {
    if (draft == null && !ConnectData.mayBeUnset(schema)) {
      throw FieldErrors.in(node.firstLeaf(), ConnectData.requiredIsNull());
    } else if (draft == null || node.isLeaf()) {
      return draft;
    } else if (draft instanceof List<?> list) {
      List<@Nullable Object> elements = new ArrayList<>(list.size());
      list.forEach(element -> elements.add(build(node, schema.valueSchema(), element)));
      return elements;
    }
    Struct struct = new Struct(schema);
    ((Map<?, ?>) draft)
        .forEach(
            (key, old) -> {
              String name = (String) key;
              FieldTree child = node.child(name);
              Object value = child == null ? old : build(child, schema.field(name).schema(), old);
              if (value != null) {
                struct.put(name, value);
              }
            });
    return struct;
  }
}
