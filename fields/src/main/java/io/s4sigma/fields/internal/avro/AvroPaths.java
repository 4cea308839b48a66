package io.s4sigma.fields.internal.avro;

import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldErrors;
import java.util.List;
import java.util.Objects;
import org.apache.avro.Schema;
import org.apache.kafka.connect.errors.DataException;

/** Checks paths against a schema, so that a wrong one fails even while its parent is null. */
final class AvroPaths {
  private AvroPaths() {}

  static void check(FieldTree node, List<Schema> declared, boolean allowAbsent) {
    List<Schema> ends = declared.stream().flatMap(AvroTypes::ends).distinct().toList();
    String what = ends.isEmpty() ? "of type null" : AvroTypes.describe(ends.get(0));
    if (node.isLeaf()) {
      if (ends.stream().noneMatch(AvroTypes::holdsCiphertext)) {
        throw FieldErrors.in(node, AvroTypes.cannotHoldCiphertext(what));
      }
      return;
    }
    List<Schema> records = ends.stream().filter(AvroTypes::isRecord).toList();
    if (records.isEmpty()) {
      throw noFields(node, what);
    }
    for (FieldTree child : node.children()) {
      List<Schema> types =
          records.stream()
              .map(record -> record.getField(child.name()))
              .filter(Objects::nonNull)
              .map(Schema.Field::schema)
              .toList();
      if (!types.isEmpty()) {
        check(child, types, allowAbsent);
      } else if (!allowAbsent) {
        throw FieldErrors.absent(child);
      }
    }
  }

  static DataException noFields(FieldTree parent, String what) {
    return FieldErrors.in(
        parent.firstLeaf(),
        new DataException(
            "On its way, '"
                + parent.path()
                + "' is "
                + what
                + ", and a path passes only through Avro's records, arrays and unions. Name a"
                + " string or bytes there, or encrypt the whole value."));
  }
}
