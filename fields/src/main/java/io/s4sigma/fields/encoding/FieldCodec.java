package io.s4sigma.fields.encoding;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/**
 * The plaintext of an encrypted field, and the type that travels beside it in the clear. "Encrypted
 * fields" in docs/reference/format.md defines both.
 */
public final class FieldCodec {
  /** The schema parameter that holds the clear type. */
  public static final String TYPE_PARAMETER = "s4.type";

  private static final int VERSION = 1;
  private static final int MAX_PARAMETER_LENGTH = (Limits.MAX_TYPE_BYTES / 3 + 2) * 4;

  private final LruCache<ByteBuffer, Schema> schemas = new LruCache<>(Footprint::of);

  public byte[] encode(@Nullable Schema schema, @Nullable Object value) {
    ByteSink out = new ByteSink("field", Limits.MAX_FIELD_BYTES);
    out.u8(VERSION);
    if (schema == null) {
      out.unsigned(0);
      new ValueWriter(out).schemaless(value, 0);
    } else {
      out.bytes(TypeWriter.sealed(schema, 0));
      new ValueWriter(out).field(schema, value, 0);
    }
    return out.toByteArray();
  }

  public SchemaAndValue decode(byte[] plaintext) {
    return decode(plaintext, false);
  }

  /** With {@code keepScale}, a {@link ScaledDouble} comes back as a BigDecimal and not a Double. */
  public SchemaAndValue decode(byte[] plaintext, boolean keepScale) {
    if (plaintext.length > Limits.MAX_FIELD_BYTES) {
      throw ByteSource.malformed("it takes more than " + Limits.MAX_FIELD_BYTES + " bytes");
    }
    ByteSource in = new ByteSource(plaintext);
    requireVersion(in);
    byte[] type = in.bytes();
    Schema schema =
        type.length == 0
            ? null
            : schemas.get(ByteBuffer.wrap(type), t -> TypeReader.sealed(type, 0));
    ValueReader values = new ValueReader(in, keepScale);
    Object value = schema == null ? values.schemaless(0) : values.field(schema, 0);
    in.requireEnd();
    return new SchemaAndValue(schema, value);
  }

  public static String encodeParameter(Schema schema) {
    ByteSink out = new ByteSink("field's type", 1 + Limits.MAX_TYPE_BYTES);
    out.u8(VERSION);
    out.raw(TypeWriter.clear(schema));
    return Base64.getEncoder().encodeToString(out.toByteArray());
  }

  public static Schema decodeParameter(String parameter) {
    if (parameter.length() > MAX_PARAMETER_LENGTH) {
      throw ByteSource.malformed("the schema parameter " + TYPE_PARAMETER + " is too long");
    }
    byte[] bytes;
    try {
      bytes = Base64.getDecoder().decode(parameter);
    } catch (IllegalArgumentException e) {
      throw ByteSource.malformed("the schema parameter " + TYPE_PARAMETER + " is not Base64");
    }
    requireVersion(new ByteSource(bytes));
    return TypeReader.clear(Arrays.copyOfRange(bytes, 1, bytes.length));
  }

  private static void requireVersion(ByteSource in) {
    if (in.u8() != VERSION) {
      throw new DataException(
          "The field encoding has a version that this release does not know. Upgrade s4sigma.");
    }
  }
}
