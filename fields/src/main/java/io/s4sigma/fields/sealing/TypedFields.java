package io.s4sigma.fields.sealing;

import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldChange.Changed;
import io.s4sigma.fields.sealing.SchemaRewriter.Findings;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.connect.data.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Changes the named fields of one record with a schema, and notes what they tell of its new one.
 */
public final class TypedFields {
  private final FieldChange change;
  private final Map<FieldTree, Schema> decided = new HashMap<>();
  private final Set<FieldTree> nulls = new HashSet<>();
  private final Set<FieldTree> erased = new HashSet<>();

  public TypedFields(FieldChange change) {
    this.change = change;
  }

  public Changed change(FieldTree field, Schema schema, @Nullable Object value) {
    if (value == null) {
      nulls.add(field);
      if (schema.isOptional()) {
        return new Changed(null, null);
      }
    }
    Changed changed = FieldErrors.at(field, () -> change.inStruct(field.path(), schema, value));
    if (changed.erased()) {
      if (!schema.isOptional()) {
        throw FieldErrors.erased(field.path());
      }
      erased.add(field);
    }
    Schema type = changed.schema();
    Schema earlier = type == null ? null : decided.putIfAbsent(field, type);
    if (earlier != null && !earlier.equals(type)) {
      throw FieldErrors.in(field, FieldErrors.mixedTypes());
    }
    return changed;
  }

  public Findings findings() {
    return decided.isEmpty() && erased.isEmpty()
        ? Findings.NONE
        : new Findings(decided, !erased.isEmpty() || !decided.keySet().containsAll(nulls), erased);
  }
}
