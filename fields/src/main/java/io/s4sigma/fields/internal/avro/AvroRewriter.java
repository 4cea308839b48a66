package io.s4sigma.fields.internal.avro;

import io.s4sigma.fields.encoding.Limits;
import io.s4sigma.fields.encoding.LruCache;
import io.s4sigma.fields.paths.FieldPath;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldErrors;
import io.s4sigma.fields.sealing.FieldSettings;
import io.s4sigma.fields.search.Searchable;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.IndexedRecord;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Copies an Avro record with the named and the tagged fields changed, and the same schema. */
@SuppressWarnings("ReferenceEquality") // What has not changed comes back as the same object.
public final class AvroRewriter {
  /**
   * Takes and gives a String or a byte array. It gives back plaintext that it accepts, and {@link
   * #ERASED} for an erased person's.
   */
  public interface Change {
    @Nullable Object apply(String path, Object value);
  }

  /** Equal schemas share a plan, so records are walked by the plan's own. */
  private record Plan(Schema schema, TaggedFields tagged) {}

  /**
   * A field on the walk.
   *
   * @param node null where no path leads
   * @param named whether it is to be changed, by path or by tag
   */
  private record Place(String path, @Nullable FieldTree node, boolean named) {}

  /** What a change gives for a value whose person was erased. */
  public static final Object ERASED = new Object();

  /** What a change gives that neither seals nor opens. */
  private static final Object LOOKED_AT = new Object();

  private final FieldSettings fields;
  private final List<String> tags;
  private final LruCache<Schema, Plan> plans = new LruCache<>();

  public AvroRewriter(FieldSettings fields, List<String> tags) {
    this.fields = fields;
    this.tags = tags;
  }

  public boolean isRecord(@Nullable Object value) {
    return value instanceof IndexedRecord;
  }

  /** Takes any value. */
  public Searchable searchable(@Nullable Object value) {
    return new AvroSearch(value);
  }

  /** The same with decimals and UUIDs as Java has them, whatever conversions are in use. */
  public Searchable withLogicalTypes(Object value) {
    return new LogicalSearch(value);
  }

  /** Takes a value for which {@link #isRecord} holds. */
  public Object rewrite(Object value, Change change) {
    IndexedRecord record = (IndexedRecord) value;
    Plan plan = plans.get(record.getSchema(), this::plan);
    Place root = new Place("", fields.paths(), false);
    return new Walk(plan.tagged, change).record(plan.schema, record, root, 1);
  }

  /** Gives the last name and the value of each field that {@link #rewrite} would change. */
  public void forEachNamed(Object value, BiConsumer<String, Object> action) {
    Change look =
        (path, plain) -> {
          action.accept(path.substring(path.lastIndexOf('.') + 1), plain);
          return LOOKED_AT;
        };
    var unused = rewrite(value, look);
  }

  /** Whether {@link #rewrite} would change any field. It refuses what that would. */
  public boolean hasNamed(Object value) {
    AtomicBoolean any = new AtomicBoolean();
    forEachNamed(value, (name, plain) -> any.set(true));
    return any.get();
  }

  private Plan plan(Schema schema) {
    AvroPaths.check(fields.paths(), List.of(schema), fields.allowAbsent());
    return new Plan(schema, new TaggedFields(schema, tags, fields.allowAbsent()));
  }

  private final class Walk {
    private final TaggedFields tagged;
    private final Change change;

    Walk(TaggedFields tagged, Change change) {
      this.tagged = tagged;
      this.change = change;
    }

    IndexedRecord record(Schema schema, IndexedRecord record, Place place, int depth) {
      FieldTree node = place.node;
      if (node != null && !fields.allowAbsent()) {
        for (FieldTree child : node.children()) {
          if (schema.getField(child.name()) == null) {
            throw FieldErrors.absent(child);
          }
        }
      }
      Schema own = record.getSchema();
      if (own != schema && !own.equals(schema)) {
        requireSameOrder(schema, own);
        tagged.requireNoMoreTags(schema, own);
      }
      IndexedRecord result = record;
      for (Schema.Field field : schema.getFields()) {
        FieldTree child = node == null ? null : node.child(field.name());
        if (child == null && tags.isEmpty()) {
          continue;
        }
        String path =
            (place.path.isEmpty() ? "" : place.path + ".") + FieldPath.spell(field.name());
        boolean named = tagged.contains(schema, field) || (child != null && child.isLeaf());
        Object old = record.get(field.pos());
        Object value = value(field.schema(), old, new Place(path, child, named), depth);
        if (value == ERASED) {
          throw FieldErrors.erased(path);
        } else if (value != old) {
          result = result == record ? AvroValues.copy(record) : result;
          result.put(field.pos(), value);
        }
      }
      return result;
    }

    /** What is erased becomes null at the first type that allows it, up to the named field's. */
    private @Nullable Object value(
        Schema declared, @Nullable Object value, Place place, int depth) {
      Object changed = value == null ? null : present(declared, value, place, depth);
      return changed == ERASED && declared.isNullable() ? null : changed;
    }

    private Object present(Schema declared, Object value, Place place, int depth) {
      Schema type = AvroTypes.of(value, declared);
      if (type != null && type.getType() == Schema.Type.ARRAY) {
        return array(type, (Collection<?>) value, place, Limits.descend(depth));
      } else if (place.named) {
        return FieldErrors.at(place.path, () -> change(type, value, place.path));
      } else if (type != null && AvroTypes.isRecord(type)) {
        return record(type, (IndexedRecord) value, place, Limits.descend(depth));
      } else if (place.node != null) {
        throw AvroPaths.noFields(place.node, describe(type, value));
      } else if (type == null) {
        requireNoParent(declared, value, place);
      } else if (value instanceof Map<?, ?> map) {
        // No field in here is tagged, but a record's own schema may say otherwise.
        int inner = Limits.descend(depth);
        map.values().forEach(entry -> value(type.getValueType(), entry, place, inner));
      }
      return value;
    }

    private Object array(Schema type, Collection<?> elements, Place place, int depth) {
      List<@Nullable Object> copy = new GenericData.Array<>(elements.size(), type);
      boolean changed = false;
      for (Object element : elements) {
        Object value = value(type.getElementType(), element, place, depth);
        if (value == ERASED) {
          return ERASED;
        }
        changed |= value != element;
        copy.add(value);
      }
      return changed ? copy : elements;
    }

    private Object change(@Nullable Schema type, Object value, String path) {
      if (type == null || !AvroTypes.holdsCiphertext(type)) {
        throw AvroTypes.cannotHoldCiphertext(describe(type, value));
      }
      Object plain = AvroValues.plain(value);
      Object changed = change.apply(path, plain);
      if (changed == LOOKED_AT) {
        return value;
      } else if (changed == ERASED) {
        return ERASED;
      } else if (changed != plain) {
        return AvroValues.like(value, changed);
      } else if (AvroValues.looksEncrypted(value)) {
        throw new DataException(
            "It is encrypted, but the reader's schema has swapped string and bytes. Use the writer's type.");
      }
      return value;
    }
  }

  /** Avro writes a nested record by position, under the names that its parent's schema has. */
  private static void requireSameOrder(Schema declared, Schema own) {
    for (Schema.Field field : declared.getFields()) {
      Schema.Field same = own.getField(field.name());
      if (same == null || same.pos() != field.pos()) {
        throw FieldErrors.in(
            declared.getFullName() + "." + field.name(),
            new DataException(
                "Its record was built from a schema that lacks it, or has it in another place than"
                    + " the schema of the record around it, so Avro would store another field's"
                    + " value there. Build both from the same version."));
      }
    }
  }

  /** An object that we cannot look into must not stand where tagged fields may be. */
  private static void requireNoParent(Schema declared, Object value, Place place) {
    List<Schema> types = AvroTypes.members(declared);
    Schema type = types.size() == 1 ? types.get(0) : declared;
    if ((AvroTypes.isRecord(type) || type.getType() == Schema.Type.ARRAY)
        && !AvroTypes.isLogical(type)) {
      throw FieldErrors.in(
          place.path,
          new DataException(
              "The schema says "
                  + type.getType().getName()
                  + ", but the value is "
                  + describe(null, value)
                  + ". Use generic or specific records, and lists."));
    }
  }

  private static String describe(@Nullable Schema type, Object value) {
    return type != null ? AvroTypes.describe(type) : "a " + value.getClass().getTypeName();
  }
}
