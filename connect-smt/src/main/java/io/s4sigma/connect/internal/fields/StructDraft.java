package io.s4sigma.connect.internal.fields;

import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.fields.encoding.Limits;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.schemas.Retyping;
import io.s4sigma.fields.sealing.FieldChange;
import io.s4sigma.fields.sealing.FieldErrors;
import io.s4sigma.fields.sealing.SchemaRewriter.Findings;
import io.s4sigma.fields.sealing.SchemaRewriter.Rewritten;
import io.s4sigma.fields.sealing.TypedFields;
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
  private final TypedFields named;
  private final FieldTree root;
  private final @Nullable Object draft;

  StructDraft(FieldChange change, FieldTree root, Schema schema, Object value, int depth) {
    this.named = new TypedFields(change);
    this.root = root;
    this.draft = draft(root, schema, value, depth);
  }

  Findings findings() {
    return named.findings();
  }

  @Nullable Object build(Rewritten schemas) {
    return build(root, schemas.draft(), schemas.result(), draft);
  }

  /** In a draft, a struct on the way to a named field is a map of its fields. */
  private @Nullable Object draft(FieldTree node, Schema schema, @Nullable Object given, int depth) {
    if (node.isLeaf()) {
      return named.change(node, schema, given).value();
    } else if (given == null && schema.isOptional()) {
      return null;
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

  /** Checks against {@code from}, so that no default from elsewhere stands in for a lost value. */
  private static @Nullable Object build(
      FieldTree node, Schema from, Schema to, @Nullable Object draft) {
    if (draft == null && !ConnectData.mayBeUnset(from)) {
      throw FieldErrors.in(node.firstLeaf(), ConnectData.requiredIsNull());
    } else if (draft == null || node.isLeaf()) {
      return Retyping.move(draft, from, to);
    } else if (draft instanceof List<?> list) {
      List<@Nullable Object> elements = new ArrayList<>(list.size());
      list.forEach(item -> elements.add(build(node, from.valueSchema(), to.valueSchema(), item)));
      return elements;
    }
    Struct struct = new Struct(to);
    for (Field field : to.fields()) {
      FieldTree child = node.child(field.name());
      Schema was = from.fields().get(field.index()).schema();
      Object old = ((Map<?, ?>) draft).get(field.name());
      Object value =
          child == null
              ? Retyping.move(old, was, field.schema())
              : build(child, was, field.schema(), old);
      if (value != null) {
        struct.put(field, value);
      }
    }
    return struct;
  }
}
