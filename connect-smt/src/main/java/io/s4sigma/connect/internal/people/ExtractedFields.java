package io.s4sigma.connect.internal.people;

import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldChange;
import io.s4sigma.fields.sealing.FieldDecryption;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.kafka.connect.data.Schema;
import org.jspecify.annotations.Nullable;

/**
 * The named fields that a later transform may make a record's whole value. A null there would be a
 * tombstone, so if one is erased, its record counts as erased.
 */
public final class ExtractedFields {
  private final Set<String> paths = new HashSet<>();

  /** {@code extracted} has the names of the fields that later transforms take. */
  public ExtractedFields(FieldTree named, List<String> extracted) {
    List<FieldTree> fields = named.leaves();
    for (String name : extracted) {
      // A name that is on no path may be the new name of any field.
      boolean unknown = fields.stream().noneMatch(field -> field.names().contains(name));
      fields.stream()
          .filter(field -> unknown || field.name().equals(name))
          .forEach(field -> paths.add(field.path()));
    }
  }

  /** The same change, but one that fails as {@code erased} at such a field. */
  public FieldChange neverNull(FieldDecryption change) {
    return paths.isEmpty() ? change : new NeverNull(change, paths);
  }

  private record NeverNull(FieldDecryption change, Set<String> paths) implements FieldChange {
    @Override
    public Changed inStruct(String path, Schema schema, @Nullable Object value) {
      return checked(path, change.inStruct(path, schema, value));
    }

    @Override
    public @Nullable Object inMap(String path, Object value) {
      return checked(path, change.withoutSchema(path, value)).value();
    }

    @Override
    public Schema schema(Schema schema) {
      return change.schema(schema);
    }

    private Changed checked(String path, Changed changed) {
      if (changed.erased() && paths.contains(path)) {
        throw new S4SerializationException(
            Reason.ERASED, "Its person was erased, and a null could become a tombstone.", null);
      }
      return changed;
    }
  }
}
