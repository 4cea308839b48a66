package io.s4sigma.fields.search;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What is wanted at one place in a value. As on a path, an array adds no place of its own. */
public interface Search {
  /** What is wanted in the member with this name, or null if nothing is. */
  @Nullable Search inside(String name);

  /** The same for a member that may have been written under another name. */
  default @Nullable Search inside(String name, Set<String> aliases) {
    return inside(name);
  }

  /** Whether a field of a struct that is null or unset stands for its schema's default. */
  default boolean takesDefaults() {
    return true;
  }

  /** Gets each value here that is not null, and has neither members nor elements. */
  void found(Object value);
}
