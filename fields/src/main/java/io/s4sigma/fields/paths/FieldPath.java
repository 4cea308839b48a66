package io.s4sigma.fields.paths;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** The names that lead from a record's value to one field. Arrays on the way have no name. */
public record FieldPath(List<String> names) {
  /** Structs, arrays and maps inside one another: on the way to a field, and within it. */
  public static final int MAX_DEPTH = 64;

  public FieldPath {
    names = List.copyOf(names);
  }

  /**
   * The one spelling that a sealed field is bound to. It is part of the stored format: see
   * "Encrypted fields" in docs/reference/format.md.
   */
  public String spelling() {
    return names.stream().map(FieldPath::spell).collect(joining("."));
  }

  /** One name of such a spelling. */
  public static String spell(String name) {
    boolean bare = !name.isEmpty() && !name.contains(".") && !name.startsWith("`");
    return bare ? name : "`" + name.replace("`.", "\\`.") + "`";
  }
}
