package io.s4sigma.fields.sealing;

import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.schemas.SchemaUse;
import io.s4sigma.fields.schemas.StructName;
import java.util.Base64;
import java.util.function.BiFunction;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Replaces each named field with a sealed record.
 *
 * @param seal turns a path and a plaintext into a record
 */
public record FieldEncryption(
    FieldCodec codec, boolean base64, BiFunction<String, byte[], byte[]> seal)
    implements FieldChange {
  @Override
  public Changed inStruct(String path, Schema schema, @Nullable Object value) {
    return new Changed(null, sealed(path, schema, value));
  }

  @Override
  public Object inMap(String path, Object value) {
    return sealed(path, null, value);
  }

  /** JSON has bytes in Base64 anyway, and writes them faster than it does a string. */
  @Override
  public Changed inJson(String path, Object value) {
    return new Changed(null, seal.apply(path, codec.encode(null, value)));
  }

  @Override
  public Schema schema(Schema schema) {
    SchemaBuilder builder = base64 ? SchemaBuilder.string() : SchemaBuilder.bytes();
    if (schema.isOptional()) {
      builder.optional();
    }
    return builder.parameter(FieldCodec.TYPE_PARAMETER, FieldCodec.encodeParameter(schema)).build();
  }

  /**
   * A converter names a union's fields after its members, so a sink would find a renamed member
   * under another path than the one that its values are bound to.
   */
  @Override
  public void check(Schema whole) {
    boolean movesAPath =
        SchemaUse.root(whole).types().stream()
            .filter(SchemaUse::isUnion)
            .flatMap(union -> union.parts().stream())
            .filter(SchemaUse::isStruct)
            .anyMatch(
                member ->
                    !member.field().equals(member.schema().name())
                        && member.field().equals(StructName.untagged(member).name()));
    if (movesAPath) {
      throw FieldErrors.renamedUnionMember();
    }
  }

  private Object sealed(String path, @Nullable Schema schema, @Nullable Object value) {
    byte[] record = seal.apply(path, codec.encode(schema, value));
    return base64 ? Base64.getEncoder().encodeToString(record) : record;
  }
}
