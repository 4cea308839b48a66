package io.s4sigma.fields.guards;

import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.Failures;
import io.s4sigma.fields.paths.FieldPath;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.SealedValues;
import io.s4sigma.fields.search.Search;
import io.s4sigma.fields.search.Searchable;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A change event holds its row twice. This refuses one whose field is named on only one side. */
public final class ChangeEventSides {
  /** Those of Debezium, triggers, Maxwell and Canal, DynamoDB, and MongoDB's change streams. */
  private static final List<List<String>> SIDES =
      List.of(
          List.of("before", "after"),
          List.of("old", "new"),
          List.of("old", "data"),
          List.of("OldImage", "NewImage"),
          List.of("fullDocumentBeforeChange", "fullDocument"));

  /** The sides beside which MongoDB, and Debezium for it, list what an update changed. */
  private static final Set<String> MONGO_SIDES =
      Set.of("before", "after", "fullDocumentBeforeChange", "fullDocument");

  /** It counts whole, since it may be JSON text, or have names such as {@code cards.0.number}. */
  private static final List<String> MONGO_CHANGES = List.of("updateDescription", "updatedFields");

  /** The other side of the named field, which is itself not named. */
  private record Twin(String named, FieldPath path) {}

  private final FieldTree fields;
  private final List<Twin> twins = new ArrayList<>();
  private final Set<String> sides = new HashSet<>();

  public ChangeEventSides(FieldTree fields) {
    this.fields = fields;
    for (FieldTree leaf : fields.leaves()) {
      for (int at = 0; at < leaf.names().size(); at++) {
        for (String side : otherSides(leaf.names().get(at))) {
          List<String> names = new ArrayList<>(leaf.names());
          names.set(at, side);
          watch(leaf, side, names);
        }
        if (MONGO_SIDES.contains(leaf.names().get(at))) {
          List<String> names = new ArrayList<>(leaf.names().subList(0, at));
          names.addAll(MONGO_CHANGES);
          watch(leaf, names.get(at), names);
        }
      }
    }
  }

  private void watch(FieldTree leaf, String side, List<String> names) {
    FieldPath path = new FieldPath(names);
    if (!fields.covers(names) && twins.stream().map(Twin::path).noneMatch(path::equals)) {
      twins.add(new Twin(leaf.path(), path));
      sides.add(side);
    }
  }

  private static List<String> otherSides(String name) {
    return SIDES.stream()
        .filter(pair -> pair.contains(name))
        .flatMap(pair -> pair.stream().filter(side -> !side.equals(name)))
        .toList();
  }

  public void check(String topic, Searchable value, Meters meters) {
    if (twins.isEmpty() || sides.stream().noneMatch(value::mayHold)) {
      return;
    }
    Consumer<Twin> refuse =
        twin -> {
          throw meters.failed(
              Failures.of(
                  Reason.MISCONFIGURED,
                  topic,
                  "The value is a change event. Its field '%s' is named, but '%s' would be stored in the clear. Add that to s4.fields."
                      .formatted(twin.named, twin.path.spelling())));
        };
    value.run(new Place(twins, 0, fields, refuse));
  }

  /** A place on the way to these twins, or inside them. */
  private record Place(
      List<Twin> twins, int depth, @Nullable FieldTree named, Consumer<Twin> refuse)
      implements Search {
    @Override
    public @Nullable Search inside(String name) {
      FieldTree child = named == null ? null : named.child(name);
      List<Twin> further =
          twins.stream()
              .filter(twin -> isIn(twin) || twin.path.names().get(depth).equals(name))
              .toList();
      return further.isEmpty() || (child != null && child.isLeaf())
          ? null
          : new Place(further, depth + 1, child, refuse);
    }

    /** A tag or an earlier transform may have sealed it. */
    @Override
    public void found(Object value) {
      if (SealedValues.record(value) == null) {
        twins.stream().filter(this::isIn).forEach(refuse);
      }
    }

    private boolean isIn(Twin twin) {
      return depth >= twin.path.names().size();
    }
  }
}
