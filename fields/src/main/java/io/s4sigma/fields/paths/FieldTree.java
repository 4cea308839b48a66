package io.s4sigma.fields.paths;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The paths of {@code s4.fields}, merged where they share a parent. Each leaf is a named field. */
public final class FieldTree {
  private final List<String> names;
  private final String path;
  private final Map<String, FieldTree> children = new LinkedHashMap<>();
  private final int index;
  private boolean leaf;

  private FieldTree(List<String> names, int index) {
    this.index = index;
    this.names = List.copyOf(names);
    path = new FieldPath(names).spelling();
  }

  /**
   * Returns the root, which stands for the record's value.
   *
   * @throws IllegalArgumentException if a path is misspelt or lies inside another
   */
  public static FieldTree parse(String paths) {
    FieldTree root = new FieldTree(List.of(), 0);
    FieldPathParser.parse(paths).forEach(root::add);
    return root;
  }

  private void add(FieldPath added) {
    List<String> names = added.names();
    FieldTree node = this;
    for (int i = 0; i < names.size(); i++) {
      if (node.leaf) {
        throw overlap(node.path, added.spelling());
      }
      List<String> way = names.subList(0, i + 1);
      int next = node.children.size();
      node = node.children.computeIfAbsent(names.get(i), n -> new FieldTree(way, next));
    }
    if (!node.children.isEmpty()) {
      throw overlap(node.path, node.firstLeaf().path);
    }
    node.leaf = true;
  }

  private static IllegalArgumentException overlap(String outer, String inner) {
    return new IllegalArgumentException(
        "'" + inner + "' lies inside '" + outer + "', which is encrypted whole. Keep one of them.");
  }

  public String name() {
    return names.isEmpty() ? "" : names.get(names.size() - 1);
  }

  /** The names from the root down to this node. */
  public List<String> names() {
    return names;
  }

  /** This node's path, as {@link FieldPath#spelling} gives it. Empty at the root. */
  public String path() {
    return path;
  }

  /** Its place among its parent's children. */
  public int index() {
    return index;
  }

  public boolean isLeaf() {
    return leaf;
  }

  public Collection<FieldTree> children() {
    return children.values();
  }

  public @Nullable FieldTree child(String childName) {
    return children.get(childName);
  }

  /** The named fields at or below this node. */
  public List<FieldTree> leaves() {
    return leaf
        ? List.of(this)
        : children.values().stream().flatMap(child -> child.leaves().stream()).toList();
  }

  /** Whether these names lead from here to a named field, or into one. */
  public boolean covers(List<String> way) {
    FieldTree next = way.isEmpty() ? null : child(way.get(0));
    return leaf || (next != null && next.covers(way.subList(1, way.size())));
  }

  /** A named field at or below this node, for error messages. */
  public FieldTree firstLeaf() {
    return children.isEmpty() ? this : children.values().iterator().next().firstLeaf();
  }
}
