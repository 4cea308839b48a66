package io.s4sigma.fields.internal.avro;

import io.s4sigma.fields.sealing.FieldErrors;
import io.s4sigma.fields.sealing.FieldSettings;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.avro.JsonProperties;
import org.apache.avro.Schema;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** The fields of one schema that carry a wanted tag. Each must have a path and hold ciphertext. */
final class TaggedFields {
  private static final String PROPERTY = "confluent:tags";

  private final List<String> wanted;

  /** By a record's full name, as a stored schema has one definition for each. */
  private final Map<String, Set<String>> fields = new HashMap<>();

  private final Set<String> found = new HashSet<>();
  private final Set<Schema> reached = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Set<Schema> obstructed = Collections.newSetFromMap(new IdentityHashMap<>());

  TaggedFields(Schema root, List<String> wanted, boolean allowAbsent) {
    this.wanted = wanted;
    if (wanted.isEmpty()) {
      return;
    } else if (tags(root).anyMatch(wanted::contains)) {
      throw new DataException(
          "The tag is on the whole Avro record. Tag its fields, or encrypt the whole value.");
    }
    visit(root, null);
    for (String tag : wanted) {
      if (!allowAbsent && !found.contains(tag)) {
        throw FieldErrors.absent(
            "with the tag '" + tag + "'", FieldSettings.TAGS + " and the schema's " + PROPERTY);
      }
    }
  }

  /** A record that was never looked at is an error, and not one without tags. */
  boolean contains(Schema record, Schema.Field field) {
    return !wanted.isEmpty() && in(record).contains(field.name());
  }

  private Set<String> in(Schema record) {
    return Objects.requireNonNull(fields.get(record.getFullName()));
  }

  /** Refuses a nested record whose own schema tags more than its parent's copy, which is stored. */
  void requireNoMoreTags(Schema declared, Schema own) {
    for (Schema.Field field : own.getFields()) {
      if (!wantedTags(field).isEmpty() && !contains(declared, field)) {
        throw FieldErrors.in(
            own.getFullName() + "." + field.name(),
            new DataException(
                "It is tagged in its record's own schema, but not in that of the record around it."
                    + " Generate both from the same version."));
      }
    }
  }

  private List<String> wantedTags(Schema.Field field) {
    return Stream.concat(tags(field), typeTags(field.schema())).filter(wanted::contains).toList();
  }

  /** {@code obstacle} is what, on the way here, keeps a field from having one path. */
  private void visit(Schema schema, @Nullable String obstacle) {
    String here = obstacle != null ? obstacle : obstacle(schema);
    if (!AvroTypes.isRecord(schema)) {
      parts(schema).forEach(part -> visit(part, here));
    } else if ((here == null ? reached : obstructed).add(schema)) {
      Set<String> tagged = new HashSet<>();
      for (Schema.Field field : schema.getFields()) {
        List<String> tags = wantedTags(field);
        if (tags.isEmpty()) {
          visit(field.schema(), here);
        } else {
          check(schema.getFullName() + "." + field.name(), field.schema(), here);
          tagged.add(field.name());
          found.addAll(tags);
        }
      }
      if (!fields.computeIfAbsent(schema.getFullName(), name -> tagged).equals(tagged)) {
        throw new DataException(
            "The schema has two records named "
                + schema.getFullName()
                + " with different tagged fields, and only one would be stored. Use one for both.");
      }
    }
  }

  private static void check(String name, Schema type, @Nullable String obstacle) {
    String here = obstacle != null ? obstacle : obstacle(type);
    if (here != null) {
      throw FieldErrors.in(
          name,
          new DataException(
              "It is tagged, and cannot be encrypted "
                  + here
                  + ". Give it a plain string or bytes outside that, or encrypt the whole value."));
    } else if (!parts(type).isEmpty()) {
      parts(type).forEach(part -> check(name, part, null));
    } else if (!AvroTypes.holdsCiphertext(type)) {
      throw FieldErrors.in(name, AvroTypes.cannotHoldCiphertext(AvroTypes.describe(type)));
    }
  }

  private static @Nullable String obstacle(Schema schema) {
    if (schema.getType() == Schema.Type.MAP) {
      return "under a map";
    } else if (AvroTypes.members(schema).size() > 1) {
      return "in a union with anything but null";
    }
    return AvroTypes.isLogical(schema) ? "with a logical type" : null;
  }

  private static List<Schema> parts(Schema schema) {
    return switch (schema.getType()) {
      case UNION -> AvroTypes.members(schema);
      case ARRAY -> List.of(schema.getElementType());
      case MAP -> List.of(schema.getValueType());
      default -> List.of();
    };
  }

  /** A tag that has slipped from a field into its type still means that field. */
  private static Stream<String> typeTags(Schema type) {
    return Stream.concat(tags(type), parts(type).stream().flatMap(TaggedFields::typeTags));
  }

  private static Stream<String> tags(JsonProperties owner) {
    Object tags = owner.getObjectProp(PROPERTY);
    return (tags instanceof Collection<?> list ? list.stream() : Stream.ofNullable(tags))
        .map(tag -> String.valueOf(tag).strip());
  }
}
