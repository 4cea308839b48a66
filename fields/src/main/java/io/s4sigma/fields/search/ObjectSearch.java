package io.s4sigma.fields.search;

import io.s4sigma.fields.paths.FieldPath;
import java.util.Collection;
import java.util.Map;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/** Searches Connect's structs, and any maps and lists. */
public class ObjectSearch implements Searchable {
  private final @Nullable Object root;

  public ObjectSearch(@Nullable Object root) {
    this.root = root;
  }

  @Override
  public final void run(Search search) {
    visit(root, search, 0);
  }

  protected final void visit(@Nullable Object value, @Nullable Search search, int depth) {
    if (value == null || search == null || depth > FieldPath.MAX_DEPTH) {
      return;
    }
    if (value instanceof String) {
      search.found(value);
    } else if (value instanceof Struct struct) {
      for (Field field : struct.schema().fields()) {
        Object member =
            search.takesDefaults() ? struct.get(field) : struct.getWithoutDefault(field.name());
        visit(member, search.inside(field.name()), depth + 1);
      }
    } else if (value instanceof Collection<?> elements) {
      elements.forEach(element -> visit(element, search, depth + 1));
    } else if (value instanceof Map<?, ?> map) {
      map.forEach((name, entry) -> visit(entry, search.inside(String.valueOf(name)), depth + 1));
    } else {
      visitOther(value, search, depth);
    }
  }

  /** For a subclass that knows more kinds of objects. */
  protected void visitOther(Object value, Search search, int depth) {
    search.found(value);
  }
}
