package io.s4sigma.connect.internal.people;

import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.SelfContainedOpener;
import io.s4sigma.kafka.S4SerializationException.Reason;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Refuses to open both sides of a change event, if a field of {@code before} cannot be null. An
 * erased person's delete would be passed over, and a sink would keep their row. Only a schema
 * tells, so this fails at a table's first event, and not at its first erasure.
 */
public final class DeleteGuard {
  private DeleteGuard() {}

  /** For a reader with a store. */
  public static void check(
      String topic, FieldTree named, @Nullable Schema schema, SelfContainedOpener opener) {
    FieldTree before = named.child("before");
    if (before == null || named.child("after") == null || schema == null) {
      return;
    }
    FieldTree required = field(schema, "op") == null ? null : requiredIn(schema, before);
    if (required != null) {
      throw opener.refusal(
          Reason.MISCONFIGURED,
          topic,
          "The field '"
              + required.path()
              + "' cannot be null, so an erased person's delete would be passed over, and their row"
              + " would stay. Move the paths under before from s4.fields to s4.fields.sealed.");
    }
  }

  /** The first named field at or below {@code node} that cannot be null. */
  private static @Nullable FieldTree requiredIn(Schema parent, FieldTree node) {
    if (parent.type() == Schema.Type.ARRAY) {
      return requiredIn(parent.valueSchema(), node);
    }
    Field field = field(parent, node.name());
    if (field == null) {
      return null;
    }
    for (FieldTree child : node.children()) {
      FieldTree required = requiredIn(field.schema(), child);
      if (required != null) {
        return required;
      }
    }
    return node.isLeaf() && !field.schema().isOptional() ? node : null;
  }

  private static @Nullable Field field(Schema parent, String name) {
    return parent.type() == Schema.Type.STRUCT ? parent.field(name) : null;
  }
}
