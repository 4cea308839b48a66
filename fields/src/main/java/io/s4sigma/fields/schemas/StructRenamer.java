package io.s4sigma.fields.schemas;

import static java.util.stream.Collectors.toCollection;
import static java.util.stream.Collectors.toSet;

import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.paths.FieldPath;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.connect.data.Schema;

/**
 * Keeps one definition for each struct name. Given two, Avro writes values by both and reads them
 * by the first. Encrypting and decrypting take the same two steps: take off the tags of earlier
 * transforms, and then tag each changed struct that differs from the one that keeps the name.
 */
public final class StructRenamer {
  /** No transform changes a struct below a path of the most levels and a field of the most. */
  private static final int REACH = 2 * FieldPath.MAX_DEPTH;

  private final Map<SchemaUse, SchemaUse> renamed = new HashMap<>();
  private final Map<SchemaUse, String> names;

  private StructRenamer(Map<SchemaUse, String> names) {
    this.names = names;
  }

  /** Returns {@code changed} itself if no name in it needs to change. */
  public static Schema rename(Schema original, Schema changed) {
    SchemaUse root = SchemaUse.root(changed);
    List<SchemaUse> structs = namedStructs(root);
    Map<SchemaUse, String> untagged = untagged(structs);
    if (!untagged.isEmpty()) {
      root = new StructRenamer(untagged).apply(root, 0);
      structs = namedStructs(root);
    }
    Map<SchemaUse, String> tagged = tagged(structs, plainTypes(original));
    return (tagged.isEmpty() ? root : new StructRenamer(tagged).apply(root, 0)).schema();
  }

  /** A name that only looks tagged stays, as no struct holds the name that it would get. */
  private static Map<SchemaUse, String> untagged(List<SchemaUse> structs) {
    Map<SchemaUse, String> untagged = new HashMap<>();
    Set<StructName> held = structs.stream().map(StructName::of).collect(toSet());
    for (SchemaUse struct : structs) {
      StructName name = StructName.untagged(struct);
      if (!Objects.equals(name.name(), struct.schema().name()) && held.contains(name)) {
        untagged.put(struct, name.name());
      }
    }
    return untagged;
  }

  /**
   * The uses that no transform has changed, if they are still there. One that holds an encrypted
   * field is not among them: release 0.1.0 left it under the name of a plain one.
   */
  private static Set<SchemaUse> plainTypes(Schema original) {
    Set<SchemaUse> plain = SchemaUse.root(original).types();
    Map<SchemaUse, List<SchemaUse>> parents = new HashMap<>();
    Deque<SchemaUse> changed = new ArrayDeque<>();
    for (SchemaUse use : plain) {
      for (SchemaUse part : use.parts()) {
        Map<String, String> parameters = part.schema().parameters();
        if (!part.schema().type().isPrimitive()) {
          parents.computeIfAbsent(part, key -> new ArrayList<>()).add(use);
        } else if (parameters != null && parameters.containsKey(FieldCodec.TYPE_PARAMETER)) {
          changed.push(use);
        }
      }
    }
    while (!changed.isEmpty()) {
      SchemaUse use = changed.pop();
      if (plain.remove(use)) {
        changed.addAll(parents.getOrDefault(use, List.of()));
      }
    }
    return plain;
  }

  private static Map<SchemaUse, String> tagged(List<SchemaUse> structs, Set<SchemaUse> plain) {
    List<String> taken =
        structs.stream().map(use -> use.schema().name()).collect(toCollection(ArrayList::new));
    Map<StructName, List<SchemaUse>> keepers = new HashMap<>();
    for (SchemaUse struct : structs) {
      if (plain.contains(struct)) {
        keepers.computeIfAbsent(StructName.of(struct), name -> new ArrayList<>()).add(struct);
      }
    }
    Map<SchemaUse, String> tagged = new HashMap<>();
    for (SchemaUse struct : structs) {
      if (!plain.contains(struct)
          && keepers.computeIfAbsent(StructName.of(struct), name -> List.of(struct)).stream()
              .noneMatch(keeper -> SchemaComparison.same(keeper, struct))) {
        tagged.put(struct, newName(struct, tagged, taken));
      }
    }
    return tagged;
  }

  /** Equal structs in fields of one name get one tag, so that equal parents stay equal. */
  private static String newName(
      SchemaUse struct, Map<SchemaUse, String> earlier, List<String> taken) {
    for (Map.Entry<SchemaUse, String> other : earlier.entrySet()) {
      if (other.getKey().field().equals(struct.field())
          && SchemaComparison.same(other.getKey(), struct)) {
        return other.getValue();
      }
    }
    String name = StructName.tagged(struct, taken);
    taken.add(name);
    return name;
  }

  private static List<SchemaUse> namedStructs(SchemaUse root) {
    return root.types().stream().filter(StructRenamer::isNamedStruct).toList();
  }

  /** An Avro converter gives each different unnamed struct a number of its own. */
  private static boolean isNamedStruct(SchemaUse use) {
    return use.isStruct() && use.schema().name() != null && !use.isUnion();
  }

  private SchemaUse apply(SchemaUse use, int depth) {
    if (depth > REACH || use.schema().type().isPrimitive()) {
      return use;
    }
    SchemaUse known = renamed.putIfAbsent(use, use);
    if (known != null) {
      return known;
    }
    Schema old = use.schema();
    String name = names.getOrDefault(use, old.name());
    List<SchemaUse> parts = use.parts().stream().map(part -> apply(part, depth + 1)).toList();
    if (Objects.equals(name, old.name()) && parts.equals(use.parts())) {
      return use;
    }
    Schema bare = use.copy(name, old.isOptional(), null, parts);
    Object defaultValue = Retyping.move(old.defaultValue(), old, bare);
    SchemaUse copy = use.with(use.copy(name, old.isOptional(), defaultValue, parts));
    renamed.put(use, copy);
    return copy;
  }
}
