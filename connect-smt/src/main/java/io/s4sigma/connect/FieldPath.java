package io.s4sigma.connect;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** The names that lead from a record's value to one field. Arrays on the way have no name. */
record FieldPath(List<String> names) {
  FieldPath {
    names = List.copyOf(names);
  }

  /**
   * The one spelling that a sealed field is bound to. It is part of the stored format: see
   * "Encrypted fields" in docs/format.md.
   */
  String spelling() {
    return names.stream().map(FieldPath::spell).collect(joining("."));
  }

  private static String spell(String name) {
    boolean bare = !name.isEmpty() && !name.contains(".") && !name.startsWith("`");
    return bare ? name : "`" + name.replace("`.", "\\`.") + "`";
  }
}
