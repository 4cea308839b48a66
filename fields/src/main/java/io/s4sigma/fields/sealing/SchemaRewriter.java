package io.s4sigma.fields.sealing;

import io.s4sigma.fields.encoding.Footprint;
import io.s4sigma.fields.encoding.Limits;
import io.s4sigma.fields.encoding.LruCache;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.schemas.SchemaUse;
import io.s4sigma.fields.schemas.StructName;
import io.s4sigma.fields.schemas.StructRenamer;
import io.s4sigma.fields.sealing.SharedTypes.Leaf;
import io.s4sigma.fields.sealing.SharedTypes.Member;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Gives the named fields their new schemas, and checks that every path fits the schema. */
public final class SchemaRewriter {
  /**
   * What a record's values tell of its new schema.
   *
   * @param decided the new schemas that they decided
   * @param anyNull whether, beside those, another named field is null
   * @param erased the fields that are null because their person was erased
   */
  public record Findings(Map<FieldTree, Schema> decided, boolean anyNull, Set<FieldTree> erased) {
    public static final Findings NONE = new Findings(Map.of(), false, Set.of());
  }

  /**
   * A record's schema after the change.
   *
   * @param draft the schema that the values fit as they are, with each field changed by itself
   * @param result the record's new schema. It shares with the draft all that does not differ.
   */
  public record Rewritten(Schema draft, Schema result) {}

  private record Input(FieldTree root, Object schema, Findings findings) {}

  private interface LeafTypes {
    Schema of(FieldTree node, Schema parent, Member member, Schema schema);
  }

  private final LruCache<Input, Rewritten> rewritten = new LruCache<>(SchemaRewriter::footprint);
  private final boolean allowAbsent;
  private final boolean allowUntyped;
  private final boolean byIdentity;

  /** With {@code allowUntyped}, it passes what {@link LostTypes} refuses. */
  public SchemaRewriter(boolean allowAbsent, boolean allowUntyped) {
    this(allowAbsent, allowUntyped, false);
  }

  private SchemaRewriter(boolean allowAbsent, boolean allowUntyped, boolean byIdentity) {
    this.allowAbsent = allowAbsent;
    this.allowUntyped = allowUntyped;
    this.byIdentity = byIdentity;
  }

  /**
   * For a caller that keeps one object for each schema. Comparing two takes twice as long for each
   * level of structs with defaults. It is for envelopes, whose schemas go to no registry and need
   * not agree with each other.
   */
  public static SchemaRewriter byIdentity(boolean allowAbsent) {
    return new SchemaRewriter(allowAbsent, true, true);
  }

  /**
   * A tombstone always passes, but a converter may write out its schema, defaults and all. So it
   * loses a schema that the paths do not fit.
   */
  public @Nullable Schema ofTombstone(FieldTree root, Schema schema, FieldChange change) {
    try {
      return rewrite(root, schema, Findings.NONE, change).result();
    } catch (DataException e) {
      return null;
    }
  }

  public Rewritten rewrite(FieldTree root, Schema schema, Findings findings, FieldChange change) {
    try {
      Input key = new Input(root, byIdentity ? SchemaUse.root(schema) : schema, findings);
      return rewritten.get(key, input -> rewrite(input, schema, change));
    } catch (StackOverflowError e) {
      // Connect's own hashCode and equals recurse, also where no path leads and no limit applies.
      throw Limits.tooDeep();
    }
  }

  private static long footprint(Input input, Rewritten output) {
    Object given = input.schema() instanceof SchemaUse use ? use.schema() : input.schema();
    return Footprint.of(given, input.findings().decided(), output.draft(), output.result());
  }

  private Rewritten rewrite(Input input, Schema schema, FieldChange change) {
    SchemaUse original = SchemaUse.root(schema);
    List<Leaf> leaves = new ArrayList<>();
    LeafTypes alone =
        (node, parent, member, stored) -> {
          Schema known = input.findings().decided().get(node);
          Schema type = known != null ? known : FieldErrors.at(node, () -> change.schema(stored));
          if (input.findings().erased().contains(node) && !mayBeNull(parent, type)) {
            throw FieldErrors.erased(node.path());
          }
          leaves.add(new Leaf(node, member, stored, type, known != null));
          return type;
        };
    Schema draft = parent(input.root(), original, alone, 0).schema();
    if (!allowUntyped) {
      LostTypes.refuse(input.root(), schema, input.findings().decided());
    }
    Map<FieldTree, Schema> types = SharedTypes.settle(leaves, draft, input.findings().anyNull());
    for (FieldTree erased : input.findings().erased()) {
      types.computeIfPresent(erased, (node, type) -> withoutDefault(type));
    }
    Schema settled =
        leaves.stream().allMatch(leaf -> types.get(leaf.node()) == leaf.type())
            ? draft
            : parent(
                    input.root(),
                    original,
                    (node, parent, member, stored) -> types.getOrDefault(node, stored),
                    0)
                .schema();
    Schema result = StructRenamer.rename(schema, settled);
    change.check(result);
    return new Rewritten(draft, result);
  }

  /** Each member of a union is optional, but one must be set unless the union is optional too. */
  private static boolean mayBeNull(Schema parent, Schema type) {
    return type.isOptional() && (parent.isOptional() || !SchemaUse.root(parent).isUnion());
  }

  /** A converter would write the default as if it were the erased person's value. */
  private static Schema withoutDefault(Schema type) {
    SchemaUse use = SchemaUse.root(type);
    return type.defaultValue() == null ? type : use.withoutDefault(true, use.parts());
  }

  /** A parent's default holds values of the named fields, so it is left out. */
  private SchemaUse parent(FieldTree node, SchemaUse use, LeafTypes types, int depth) {
    int inner = Limits.descend(depth);
    Schema schema = use.schema();
    List<SchemaUse> parts =
        switch (schema.type()) {
          case ARRAY -> List.of(parent(node, use.with(schema.valueSchema()), types, inner));
          case STRUCT -> fields(node, use, types, inner);
          default -> throw FieldErrors.hasNoFields(node, schema);
        };
    return use.with(use.withoutDefault(schema.isOptional(), parts));
  }

  private List<SchemaUse> fields(FieldTree node, SchemaUse struct, LeafTypes types, int depth) {
    for (FieldTree child : node.children()) {
      if (!allowAbsent && struct.schema().field(child.name()) == null) {
        throw FieldErrors.absent(child);
      }
    }
    StructName name = StructName.untagged(struct);
    List<SchemaUse> fields = new ArrayList<>();
    for (SchemaUse field : struct.parts()) {
      FieldTree child = node.child(field.field());
      if (child == null) {
        fields.add(field);
      } else if (child.isLeaf()) {
        fields.add(
            field.with(
                types.of(child, struct.schema(), new Member(name, field.field()), field.schema())));
      } else {
        fields.add(parent(child, field, types, depth));
      }
    }
    return fields;
  }
}
