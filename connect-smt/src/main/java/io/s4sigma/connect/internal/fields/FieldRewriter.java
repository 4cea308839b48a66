package io.s4sigma.connect.internal.fields;

import io.s4sigma.fields.encoding.Limits;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldChange;
import io.s4sigma.fields.sealing.FieldErrors;
import io.s4sigma.fields.sealing.SchemaRewriter;
import io.s4sigma.fields.sealing.SchemaRewriter.Rewritten;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/**
 * Copies a record's value with the named fields changed, and leaves the original as it is. One
 * instance serves one kind of {@link FieldChange}, as it remembers the schemas that came of it.
 */
public final class FieldRewriter {
  private final FieldTree fields;
  private final boolean allowAbsent;
  private final SchemaRewriter schemas;

  public FieldRewriter(FieldTree fields, boolean allowAbsent, boolean allowUntyped) {
    this.fields = fields;
    this.allowAbsent = allowAbsent;
    this.schemas = new SchemaRewriter(allowAbsent, allowUntyped);
  }

  public SchemaAndValue rewrite(
      @Nullable Schema schema, @Nullable Object value, FieldChange change) {
    if (schema == null) {
      return new SchemaAndValue(null, schemaless(fields, value, change, 0));
    }
    return value == null
        ? new SchemaAndValue(schemas.ofTombstone(fields, schema, change), null)
        : withSchema(fields, schema, value, change, 0);
  }

  private SchemaAndValue withSchema(
      FieldTree node, Schema schema, Object value, FieldChange change, int depth) {
    StructDraft draft = new StructDraft(change, node, schema, value, depth);
    Rewritten rewritten = schemas.rewrite(node, schema, draft.findings(), change);
    return new SchemaAndValue(rewritten.result(), draft.build(rewritten));
  }

  private @Nullable Object schemaless(
      FieldTree node, @Nullable Object value, FieldChange change, int depth) {
    if (value == null) {
      return null;
    } else if (node.isLeaf()) {
      return FieldErrors.at(node, () -> change.inMap(node.path(), value));
    } else if (value instanceof Struct struct) {
      return withSchema(node, struct.schema(), struct, change, depth).value();
    } else if (value instanceof List<?> list) {
      List<@Nullable Object> copy = new ArrayList<>(list.size());
      for (Object element : list) {
        copy.add(schemaless(node, element, change, Limits.descend(depth)));
      }
      return copy;
    } else if (value instanceof Map<?, ?> map) {
      Map<@Nullable Object, @Nullable Object> copy = new LinkedHashMap<>(map);
      for (FieldTree child : node.children()) {
        if (copy.containsKey(child.name())) {
          Object entry = copy.get(child.name());
          copy.put(child.name(), schemaless(child, entry, change, Limits.descend(depth)));
        } else if (!allowAbsent) {
          throw FieldErrors.absent(child);
        }
      }
      return copy;
    }
    throw FieldErrors.hasNoFields(node, "a " + value.getClass().getTypeName());
  }
}
