package io.s4sigma.fields.schemas;

import java.util.List;
import org.apache.kafka.connect.data.Field;
import org.jspecify.annotations.Nullable;

/**
 * What tells that two uses are of one struct: its name and the names of its fields. "Renamed
 * structs" in docs/reference/format.md defines the tag that sets one use apart.
 */
public record StructName(@Nullable String name, List<String> fields) {
  private static final String TAG = "s4_";

  static StructName of(SchemaUse struct) {
    return new StructName(
        struct.schema().name(), struct.schema().fields().stream().map(Field::name).toList());
  }

  public static StructName untagged(SchemaUse struct) {
    StructName own = of(struct);
    if (own.name == null || !own.name.contains(TAG)) {
      return own;
    }
    String pattern = "(^|\\.)" + tag(struct) + "(?:_\\d+)?[._](?=[^.]*$)";
    return new StructName(own.name.replaceFirst(pattern, "$1"), own.fields);
  }

  /**
   * The tag goes into the namespace, which Avro ignores when it resolves one schema against
   * another. But from inside a namespace Avro cannot refer to a name that has none, so a bare
   * struct that holds such a name stays bare.
   */
  static String tagged(SchemaUse struct, List<String> taken) {
    String name = struct.schema().name();
    int simple = name.lastIndexOf('.') + 1;
    String separator = simple == 0 && holdsBareName(struct) ? "_" : ".";
    for (int n = 1; ; n++) {
      String start = name.substring(0, simple) + tag(struct) + (n == 1 ? "" : "_" + n) + separator;
      if (taken.stream().noneMatch(other -> other.startsWith(start))) {
        return start + name.substring(simple);
      }
    }
  }

  private static boolean holdsBareName(SchemaUse struct) {
    return struct.types().stream()
        .skip(1)
        .map(use -> use.schema().name())
        .anyMatch(name -> name != null && !name.contains("."));
  }

  private static String tag(SchemaUse struct) {
    return TAG + struct.field().replaceAll("\\W", "_");
  }
}
