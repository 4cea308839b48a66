package io.s4sigma.fields.schemas;

import io.s4sigma.fields.encoding.ConnectData;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.connect.data.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Compares what two schemas define. Whether each is optional or has a default belongs to its use,
 * and so may a struct's own version, doc and parameters. {@code Schema.equals} counts all of these,
 * and cannot see that two recursive schemas are alike.
 */
public final class SchemaComparison {
  private record Pair(SchemaUse one, SchemaUse other) {}

  private SchemaComparison() {}

  static boolean same(SchemaUse one, SchemaUse other) {
    return compare(one, other, true);
  }

  public static boolean sameButForDefaults(SchemaUse one, SchemaUse other) {
    return compare(one, other, false);
  }

  private static boolean compare(SchemaUse one, SchemaUse other, boolean withDefaults) {
    Set<Pair> compared = new HashSet<>();
    Deque<Pair> left = new ArrayDeque<>(List.of(new Pair(one, other)));
    while (!left.isEmpty()) {
      Pair pair = left.pop();
      Schema a = pair.one.schema();
      Schema b = pair.other.schema();
      if (a == b) {
        continue;
      } else if (a.type() != b.type()
          || !Objects.equals(a.name(), b.name())
          || !(pair.one.isStruct() || sameDescription(a, b))) {
        return false;
      } else if (a.type().isPrimitive() || !compared.add(pair)) {
        continue;
      }
      List<SchemaUse> parts = pair.one.parts();
      List<SchemaUse> others = pair.other.parts();
      if (parts.size() != others.size()) {
        return false;
      }
      for (int i = 0; i < parts.size(); i++) {
        if (!sameUse(parts.get(i), others.get(i), withDefaults)) {
          return false;
        }
        left.push(new Pair(parts.get(i), others.get(i)));
      }
    }
    return true;
  }

  private static boolean sameDescription(Schema a, Schema b) {
    return Objects.equals(a.version(), b.version())
        && Objects.equals(a.doc(), b.doc())
        && Objects.equals(a.parameters(), b.parameters());
  }

  private static boolean sameUse(SchemaUse one, SchemaUse other, boolean withDefaults) {
    return one.field().equals(other.field())
        && one.schema().isOptional() == other.schema().isOptional()
        && (!withDefaults || sameValue(one.schema().defaultValue(), other.schema().defaultValue()));
  }

  private static boolean sameValue(@Nullable Object a, @Nullable Object b) {
    if (a != null && b != null && ConnectData.isBytes(a) && ConnectData.isBytes(b)) {
      return Arrays.equals(ConnectData.bytes(a), ConnectData.bytes(b));
    }
    return a == b || Objects.equals(Schemaless.strip(a), Schemaless.strip(b));
  }
}
