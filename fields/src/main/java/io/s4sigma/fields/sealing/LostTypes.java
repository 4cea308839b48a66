package io.s4sigma.fields.sealing;

import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.encoding.TypeCode;
import io.s4sigma.fields.paths.FieldTree;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.errors.DataException;

/**
 * Keeps one table from getting two types for a field. Where a converter has dropped the clear type,
 * a record without a value of the field can only keep the stored string or bytes. Nothing shows
 * whether that is right, so it is the records with a value of another type that are refused.
 */
final class LostTypes {
  /** The parameters by which converters make a type of its own out of a string or bytes. */
  private static final Set<String> OWN_TYPES =
      Set.of(
          "io.confluent.connect.avro.Enum",
          "org.apache.kafka.connect.data.Enum",
          "connect.fixed.size");

  private LostTypes() {}

  /** Takes a schema that the paths fit, and the types that a record's values decided. */
  static void refuse(FieldTree root, Schema stored, Map<FieldTree, Schema> decided) {
    visit(root, stored, decided, false);
  }

  /** {@code mayLack} tells whether a record of this schema can be without a value here. */
  private static void visit(
      FieldTree node, Schema stored, Map<FieldTree, Schema> decided, boolean mayLack) {
    if (node.isLeaf()) {
      Schema type = decided.get(node);
      if (mayLack && type != null && !hasClearType(stored) && differ(stored, type)) {
        throw FieldErrors.in(node, lost());
      }
    } else if (stored.type() == Schema.Type.ARRAY) {
      visit(node, stored.valueSchema(), decided, true);
    } else {
      for (FieldTree child : node.children()) {
        Field field = stored.field(child.name());
        if (field != null) {
          visit(child, field.schema(), decided, mayLack || field.schema().isOptional());
        }
      }
    }
  }

  private static boolean hasClearType(Schema stored) {
    return stored.parameters() != null
        && stored.parameters().containsKey(FieldCodec.TYPE_PARAMETER);
  }

  private static boolean differ(Schema stored, Schema type) {
    return TypeCode.of(stored) != TypeCode.of(type) || isOwnType(stored) != isOwnType(type);
  }

  private static boolean isOwnType(Schema schema) {
    Map<String, String> parameters = schema.parameters();
    return parameters != null && OWN_TYPES.stream().anyMatch(parameters::containsKey);
  }

  private static DataException lost() {
    return new FieldErrors.Misconfigured(
        "Its schema lacks the parameter s4.type, so a record without a value for it would get"
            + " another type than this one, and the two schemas would be incompatible. Have the"
            + " converters of source and sink keep parameters: for Avro, remove"
            + " connect.meta.data=false. To read what is stored without it, set"
            + " s4.fields.untyped=allow.");
  }
}
