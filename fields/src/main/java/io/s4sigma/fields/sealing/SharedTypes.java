package io.s4sigma.fields.sealing;

import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.schemas.SchemaComparison;
import io.s4sigma.fields.schemas.SchemaUse;
import io.s4sigma.fields.schemas.StructName;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.connect.data.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Makes the decrypted types of one record agree. A field without a value has only its clear type,
 * which lacks defaults, so it takes what sealed values tell of the same struct. It never takes a
 * default from a plain field, which nobody authenticated.
 */
final class SharedTypes {
  /** One field of a struct, wherever that struct is used. */
  record Member(StructName struct, String field) {
    /** Leaves out the struct, whose hash takes as long as it is wide. */
    @Override
    public int hashCode() {
      return field.hashCode();
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Member that && field.equals(that.field) && struct.equals(that.struct);
    }
  }

  /** A named field, with the schema that it came with and the type that it has by itself. */
  record Leaf(FieldTree node, Member member, Schema stored, Schema type, boolean decided) {
    SchemaUse use() {
      return new SchemaUse(member.field(), type);
    }

    /** False of accepted plaintext. */
    boolean changed() {
      return !type.equals(stored);
    }
  }

  private final Map<Member, List<Leaf>> sealed = new HashMap<>();
  private final List<SchemaUse> lenders = new ArrayList<>();

  /** The members whose default shows in a use of their struct where they are not named. */
  private final Set<Member> shownDefaults = new HashSet<>();

  private SharedTypes(Collection<Leaf> leaves, Schema whole) {
    Set<SchemaUse> named = new HashSet<>();
    for (Leaf leaf : leaves) {
      if (leaf.changed()) {
        Set<SchemaUse> types = leaf.use().types();
        named.add(leaf.use());
        named.addAll(types);
        if (leaf.decided()) {
          sealed.computeIfAbsent(leaf.member(), member -> new ArrayList<>()).add(leaf);
          lenders.addAll(types);
        }
      }
    }
    for (SchemaUse use : SchemaUse.root(whole).types()) {
      if (named.contains(use)) {
        continue;
      }
      if (use.isStruct()) {
        StructName struct = StructName.untagged(use);
        use.parts().stream()
            .filter(part -> part.schema().defaultValue() != null && !named.contains(part))
            .forEach(part -> shownDefaults.add(new Member(struct, part.field())));
      } else if (use.schema().type().isPrimitive()) {
        // An Avro enum's symbols are in the order of its parameters, which a clear type sorts.
        lenders.add(use);
      }
    }
  }

  /**
   * Returns the type for each of the leaves of {@code whole}.
   *
   * <p>A converter writes a default in place of a null, so a null field must have none. And were
   * each default there or not by itself, n of them would give one table 2^n schemas. So optional
   * fields have their defaults all together or not at all.
   */
  static Map<FieldTree, Schema> settle(Collection<Leaf> leaves, Schema whole, boolean anyNull) {
    SharedTypes shared = new SharedTypes(leaves, whole);
    boolean complete =
        !anyNull
            && leaves.stream()
                .allMatch(
                    leaf ->
                        leaf.decided() || !leaf.type().isOptional() || shared.twin(leaf) != null);
    Map<FieldTree, Schema> types = new HashMap<>();
    leaves.forEach(leaf -> types.put(leaf.node(), shared.type(leaf, complete)));
    return types;
  }

  private Schema type(Leaf leaf, boolean complete) {
    Leaf source = leaf.decided() ? leaf : twin(leaf);
    if (source == null) {
      return leaf.changed() ? borrow(leaf.use()).schema() : leaf.type();
    }
    Schema type = source.type();
    boolean keep =
        complete
            || !type.isOptional()
            || type.defaultValue() == null
            || !source.changed()
            || (leaf.decided() && shownDefaults.contains(leaf.member()));
    return keep ? type : source.use().withoutDefault(true, source.use().parts());
  }

  /** The same member in another use of the struct, where it has a sealed value. */
  private @Nullable Leaf twin(Leaf leaf) {
    for (Leaf other : sealed.getOrDefault(leaf.member(), List.of())) {
      if (other.stored().equals(leaf.stored())
          && other.type().isOptional() == leaf.type().isOptional()) {
        return other;
      }
    }
    return null;
  }

  /** Fills in each struct and named type that the record defines elsewhere. */
  private SchemaUse borrow(SchemaUse clear) {
    boolean optional = clear.schema().isOptional();
    if (clear.isStruct() || clear.schema().name() != null) {
      for (SchemaUse lender : lenders) {
        if (SchemaComparison.sameButForDefaults(clear, lender)) {
          SchemaUse described = clear.isStruct() ? clear : lender;
          return clear.with(described.withoutDefault(optional, lender.parts()));
        }
      }
    }
    List<SchemaUse> parts = clear.parts().stream().map(this::borrow).toList();
    return parts.equals(clear.parts()) ? clear : clear.with(clear.withoutDefault(optional, parts));
  }
}
