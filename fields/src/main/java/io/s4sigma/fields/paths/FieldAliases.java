package io.s4sigma.fields.paths;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The paths that renamed fields, or their parents, had when they were sealed. */
public final class FieldAliases {
  private final Map<String, String> earlier = new HashMap<>();

  /**
   * Takes a list of {@code PRESENT=EARLIER}.
   *
   * @throws IllegalArgumentException with the fault and its fix
   */
  public FieldAliases(String text) {
    List<FieldPath> paths = FieldPathParser.parsePairs(text);
    for (int at = 0; at < paths.size(); at += 2) {
      String present = paths.get(at).spelling();
      if (earlier.put(present, paths.get(at + 1).spelling()) != null) {
        throw new IllegalArgumentException("'" + present + "' has two aliases. Keep one.");
      }
    }
  }

  /** By the alias of the field or else of its nearest parent. Null if none has one. */
  public @Nullable String earlier(String path) {
    if (earlier.isEmpty()) {
      return null;
    }
    for (int end = path.length(); end > 0; end = path.lastIndexOf('.', end - 1)) {
      String start = earlier.get(path.substring(0, end));
      if (start != null) {
        return start + path.substring(end);
      }
    }
    return null;
  }
}
