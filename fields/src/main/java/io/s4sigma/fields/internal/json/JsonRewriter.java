package io.s4sigma.fields.internal.json;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.schemas.Schemaless;
import io.s4sigma.fields.sealing.FieldChange;
import io.s4sigma.fields.sealing.FieldSettings;
import io.s4sigma.fields.sealing.SchemaRewriter;
import java.util.Arrays;
import org.apache.kafka.connect.data.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Copies a JSON value with the named fields changed. One instance serves one kind of {@link
 * FieldChange}, as it remembers the schemas that came of it.
 */
public final class JsonRewriter {
  private final FieldSettings fields;
  private final boolean numericDecimals;
  private final JsonSchemas texts;
  private final SchemaRewriter schemas;

  public JsonRewriter(FieldSettings fields, boolean numericDecimals) {
    this.fields = fields;
    this.numericDecimals = numericDecimals;
    texts = new JsonSchemas(numericDecimals);
    schemas = new SchemaRewriter(fields.allowAbsent());
  }

  public byte[] rewrite(JsonText document, FieldChange change) {
    Envelope envelope = Envelope.in(document, texts);
    if (envelope == null) {
      return walk(document, false, change).rewrite(fields.paths(), null);
    }
    Schema schema = envelope.schema();
    JsonWalk walk = walk(envelope.payload(), true, change);
    byte[] payload = walk.rewrite(fields.paths(), schema);
    if (schema == null) {
      return envelope.with(bytes(envelope.schemaText()), payload);
    }
    Schema next =
        envelope.isTombstone()
            ? schemas.ofTombstone(fields.paths(), schema, change)
            : schemas.rewrite(fields.paths(), schema, walk.findings(), change).result();
    return envelope.with(next == null ? "null".getBytes(US_ASCII) : texts.write(next), payload);
  }

  /**
   * Bytes that stand for a document, and are the same once it has been encrypted and decrypted.
   * That respells the named fields, and may cost an envelope's schema its defaults. They hold
   * plaintext.
   */
  public byte[] canonical(JsonText document, FieldCodec codec) {
    Envelope envelope = Envelope.in(document, texts);
    FieldChange encoding = new Encoding(codec);
    return envelope == null
        ? walk(document, false, encoding).rewrite(fields.paths(), null)
        : walk(envelope.payload(), true, encoding).rewrite(fields.paths(), envelope.schema());
  }

  private record Encoding(FieldCodec codec) implements FieldChange {
    @Override
    public Changed inStruct(String path, Schema schema, @Nullable Object value) {
      return new Changed(null, codec.encode(null, Schemaless.strip(schema, value)));
    }

    @Override
    public Object inMap(String path, Object value) {
      return codec.encode(null, value);
    }

    @Override
    public Schema schema(Schema schema) {
      return schema;
    }
  }

  private JsonWalk walk(JsonText text, boolean inEnvelope, FieldChange change) {
    return new JsonWalk(text, inEnvelope, change, fields.allowAbsent(), numericDecimals);
  }

  private static byte[] bytes(JsonText text) {
    return Arrays.copyOfRange(text.bytes, text.from, text.to);
  }
}
