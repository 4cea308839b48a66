package io.s4sigma.fields.internal.json;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.internal.json.JsonSettings.Envelopes;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.schemas.Schemaless;
import io.s4sigma.fields.sealing.FieldChange;
import io.s4sigma.fields.sealing.FieldSettings;
import io.s4sigma.fields.sealing.SchemaRewriter;
import io.s4sigma.fields.search.Searchable;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/**
 * Copies a JSON value with the named fields changed. One instance serves one kind of {@link
 * FieldChange}, as it remembers the schemas that came of it.
 */
public final class JsonRewriter {
  private final FieldSettings fields;
  private final JsonSettings settings;
  private final JsonSchemas texts;
  private final SchemaRewriter schemas;

  public JsonRewriter(JsonSettings settings) {
    this.settings = settings;
    fields = settings.fields();
    texts = new JsonSchemas(settings.numericDecimals());
    schemas = SchemaRewriter.byIdentity(fields.allowAbsent());
  }

  public byte[] rewrite(JsonText document, FieldChange change) {
    Envelope envelope = envelope(document);
    if (envelope == null) {
      return walk(document, false, change).rewrite(fields.paths(), null);
    }
    Schema schema = envelope.schema();
    JsonWalk walk = walk(envelope.payload(), true, change);
    byte[] payload = walk.rewrite(fields.paths(), schema);
    if (schema == null) {
      return envelope.with(envelope.schemaText().toByteArray(), payload);
    }
    Schema next =
        envelope.isTombstone()
            ? schemas.ofTombstone(fields.paths(), schema, change)
            : schemas.rewrite(fields.paths(), schema, walk.findings(), change).result();
    return envelope.with(next == null ? "null".getBytes(US_ASCII) : texts.write(next), payload);
  }

  /** The document as paths see it. */
  public Searchable searchable(JsonText document) {
    return new JsonSearch(
        document,
        () -> {
          Envelope envelope = envelope(document);
          return envelope == null ? document : envelope.payload();
        });
  }

  /** Whether it is null, bare or in an envelope, as a converter may write a tombstone. */
  public boolean isNull(JsonText document) {
    Envelope envelope = envelope(document);
    return (envelope == null ? document : envelope.payload()).isNull();
  }

  /**
   * The values at some other paths, without nulls. In an envelope they have its schema's types, so
   * that bytes and decimals are what Connect would see, and not their Base64.
   */
  public List<Object> valuesAt(FieldTree paths, JsonText document) {
    Envelope envelope = envelope(document);
    Look look = new Look();
    JsonSettings lenient = new JsonSettings(fields.allowingAbsent(), Envelopes.NEVER, false);
    var unused =
        envelope == null
            ? new JsonWalk(document, false, look, lenient).rewrite(paths, null)
            : new JsonWalk(envelope.payload(), true, look, lenient)
                .rewrite(paths, envelope.schema());
    return look.values;
  }

  /**
   * Whether {@link #rewrite} would change any field. Like that, it refuses a document that the
   * paths do not fit, so nothing need be done for one in vain.
   */
  public boolean hasNamed(JsonText document) {
    Look look = new Look();
    var unused = changePayload(document, look);
    return look.anyUnset || !look.values.isEmpty();
  }

  private static final class Look implements FieldChange {
    final List<Object> values = new ArrayList<>();

    /** A required field that is null stands for its default, and is sealed. */
    boolean anyUnset;

    @Override
    public Changed inStruct(String path, Schema schema, @Nullable Object value) {
      anyUnset |= value == null;
      return new Changed(schema, value == null ? null : inMap(path, value));
    }

    @Override
    public Object inMap(String path, Object value) {
      values.add(value);
      return value;
    }

    @Override
    public Schema schema(Schema schema) {
      return schema;
    }
  }

  /**
   * Bytes that stand for a document, and are the same once it has been encrypted and decrypted.
   * That respells the named fields, and may cost an envelope's schema its defaults. They hold
   * plaintext.
   */
  public byte[] canonical(JsonText document, FieldCodec codec) {
    return changePayload(document, new Encoding(codec));
  }

  /** The value with its fields changed, and without any envelope. */
  public byte[] changePayload(JsonText document, FieldChange change) {
    Envelope envelope = envelope(document);
    return envelope == null
        ? walk(document, false, change).rewrite(fields.paths(), null)
        : walk(envelope.payload(), true, change).rewrite(fields.paths(), envelope.schema());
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

  /**
   * Whoever writes a value chooses its shape. So under {@code auto} no shape may move the paths
   * away from a field that the application will read. {@link JsonWalk} checks the other direction.
   */
  private @Nullable Envelope envelope(JsonText document) {
    Envelopes mode = settings.envelopes();
    Envelope envelope = mode == Envelopes.NEVER ? null : Envelope.in(document, texts);
    if (envelope == null && mode == Envelopes.ALWAYS) {
      throw new DataException(
          "The value is not Connect's envelope, with just a schema and a payload. Check what wrote"
              + " it, and s4.fields.envelope.");
    } else if (envelope != null
        && mode == Envelopes.AUTO
        && fields.paths().children().stream().anyMatch(first -> Envelope.isPart(first.name()))) {
      throw new DataException(
          "The value is Connect's envelope, where paths start inside the payload, but one starts with"
              + " 'payload' or 'schema'. Take that name off it, or set s4.fields.envelope to always or never.");
    }
    return envelope;
  }

  private JsonWalk walk(JsonText text, boolean inEnvelope, FieldChange change) {
    return new JsonWalk(text, inEnvelope, change, settings);
  }
}
