package io.s4sigma.fields.guards;

import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.search.Search;
import io.s4sigma.fields.search.Searchable;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The plaintext that one record has in its named fields. */
public interface NamedValues {
  /** Gives the last name of a field's path, and each value in that field. */
  void forEach(BiConsumer<String, Object> action);

  static NamedValues at(FieldTree paths, Searchable value) {
    record Place(FieldTree node, BiConsumer<String, Object> action) implements Search {
      @Override
      public @Nullable Search inside(String name) {
        FieldTree next = node.isLeaf() ? node : node.child(name);
        return next == null ? null : new Place(next, action);
      }

      @Override
      public void found(Object found) {
        if (node.isLeaf()) {
          action.accept(node.name(), found);
        }
      }
    }
    return action -> value.run(new Place(paths, action));
  }
}
