package io.s4sigma.fields.sealing;

import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.records.People;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.search.ObjectSearch;
import io.s4sigma.fields.search.Search;
import io.s4sigma.fields.search.Searchable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * Finds a record's person for {@code s4.person=field:PATH}. A change event needs two paths, as in
 * {@code field:before.id,after.id}. Nulls are passed over, and all other matches must agree.
 */
public record PersonField(FieldTree paths) {
  /** Stands for a struct, a map or an object at a path. */
  private static final Object HAS_MEMBERS = new Object();

  /**
   * Null unless the person is in a field.
   *
   * @throws ConfigException if a path is misspelt
   */
  public static @Nullable PersonField of(Settings settings) {
    PersonSetting person = settings.person();
    if (person.kind() != PersonSetting.Kind.FIELD) {
      return null;
    }
    try {
      FieldTree paths = FieldTree.parse(person.argument());
      if (paths.children().isEmpty()) {
        throw new IllegalArgumentException("Write a path after 'field:'.");
      }
      return new PersonField(paths);
    } catch (IllegalArgumentException e) {
      throw new ConfigException(Definitions.PERSON, "field:" + person.argument(), e.getMessage());
    }
  }

  /**
   * The name to give to {@code People.named}, or else a counted {@code no-person}. It takes a value
   * whose fields are not yet sealed, and does not ask the store.
   */
  public Object nameIn(String topic, Searchable value, People people) {
    List<Object> matches = new ArrayList<>();
    value.run(new Place(paths, matches));
    return agreed(topic, matches, people);
  }

  /** The same for a caller that has followed the paths itself. */
  public Object nameAmong(String topic, List<?> values, People people) {
    List<Object> matches = new ArrayList<>();
    new ObjectSearch(values).run(new Place(paths.firstLeaf(), matches));
    return agreed(topic, matches, people);
  }

  private static Object agreed(String topic, List<Object> matches, People people) {
    if (matches.isEmpty()) {
      throw people.noPerson(
          topic, "is missing or null (change events need both sides, as in before.id,after.id)");
    } else if (matches.contains(HAS_MEMBERS)) {
      throw people.noPerson(topic, "has fields of its own");
    }
    long names;
    try {
      names = matches.stream().map(PersonName::of).distinct().count();
    } catch (IllegalArgumentException e) {
      throw people.noPerson(topic, String.valueOf(e.getMessage()));
    }
    if (names > 1) {
      throw people.noPerson(topic, "is there twice, with different values");
    }
    return matches.get(0);
  }

  private static final class Place implements Search {
    private final FieldTree node;
    private final List<Object> matches;

    Place(FieldTree node, List<Object> matches) {
      this.node = node;
      this.matches = matches;
    }

    @Override
    public @Nullable Search inside(String name) {
      if (node.isLeaf()) {
        matches.add(HAS_MEMBERS);
      }
      FieldTree child = node.child(name);
      return child == null ? null : new Place(child, matches);
    }

    /** A default would make one person of all who have no name. */
    @Override
    public boolean takesDefaults() {
      return false;
    }

    /** A database's NUMERIC is a decimal, as is a number in JSON that is past a long. */
    @Override
    public void found(Object value) {
      if (node.isLeaf()) {
        matches.add(
            value instanceof BigDecimal whole && whole.scale() == 0 ? whole.toString() : value);
      }
    }
  }
}
