package io.s4sigma.fields.sealing;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.encoding.TypeCode;
import io.s4sigma.fields.paths.FieldAliases;
import io.s4sigma.fields.schemas.Schemaless;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.jspecify.annotations.Nullable;

/** Replaces each named field of one record with the value and the schema that it seals. */
public record FieldDecryption(
    FieldCodec codec,
    SelfContainedOpener opener,
    FieldAliases aliases,
    String topic,
    @Nullable RecordKey key)
    implements FieldChange {
  /** A record's three magic bytes in Base64. */
  public static final String MAGIC = "9VM0";

  @Override
  public Changed inStruct(String path, Schema schema, @Nullable Object value) {
    if (value == null) {
      return new Changed(null, null);
    } else if (value instanceof List<?> elements && holdsTexts(schema)) {
      return new Changed(null, openEach(path, schema.valueSchema(), elements));
    }
    SchemaAndValue opened = open(path, value, false);
    if (opened == null) {
      return new Changed(schema, value);
    } else if (opened.schema() != null || opened.value() == null) {
      return new Changed(opened.schema(), opened.value());
    }
    return new Changed(Schemaless.infer(opened.value(), schema.isOptional()), opened.value());
  }

  /** The field serde cannot change an Avro schema, so it seals such an array element by element. */
  private static boolean holdsTexts(Schema schema) {
    if (schema.type() != Schema.Type.ARRAY) {
      return false;
    }
    Schema element = schema.valueSchema();
    TypeCode kind = TypeCode.of(element);
    return kind == TypeCode.STRING || kind == TypeCode.BYTES || holdsTexts(element);
  }

  private List<@Nullable Object> openEach(String path, Schema schema, List<?> elements) {
    List<@Nullable Object> opened = new ArrayList<>(elements.size());
    for (Object element : elements) {
      Changed changed = inStruct(path, schema, element);
      Schema type = changed.schema();
      if (changed.value() == null && !schema.isOptional()) {
        throw ConnectData.requiredIsNull();
      } else if (type != null && TypeCode.of(type) != TypeCode.of(schema)) {
        throw FieldErrors.mixedTypes();
      }
      opened.add(changed.value());
    }
    return opened;
  }

  @Override
  public Changed inJson(String path, Object value) {
    SchemaAndValue opened = open(path, value, true);
    return opened == null ? new Changed(null, value) : new Changed(opened.schema(), opened.value());
  }

  @Override
  public @Nullable Object inMap(String path, Object value) {
    SchemaAndValue opened = open(path, value, false);
    if (opened == null) {
      return value;
    }
    return opened.schema() == null
        ? opened.value()
        : Schemaless.strip(opened.schema(), opened.value());
  }

  @Override
  public Schema schema(Schema schema) {
    Map<String, String> parameters = schema.parameters();
    String type = parameters == null ? null : parameters.get(FieldCodec.TYPE_PARAMETER);
    if (type != null) {
      return FieldCodec.decodeParameter(type);
    }
    // Nobody authenticated a default in here, and a sink would take it for the field's value.
    return opener.acceptsPlaintext(topic)
        ? schema
        : FieldCodec.decodeParameter(FieldCodec.encodeParameter(schema));
  }

  /** Returns null for plaintext that is accepted. */
  private @Nullable SchemaAndValue open(String path, Object value, boolean keepScale) {
    byte[] record = record(value);
    if (record == null) {
      opener.acceptPlaintext(topic);
      return null;
    }
    String earlier = aliases.earlier(path);
    boolean renamed = earlier != null && opener.wasSealedAt(topic, record, key, earlier);
    return codec.decode(opener.open(topic, record, key, renamed ? earlier : path), keepScale);
  }

  private byte @Nullable [] record(Object value) {
    if (value instanceof String text && text.startsWith(MAGIC)) {
      try {
        return Base64.getDecoder().decode(text);
      } catch (IllegalArgumentException e) {
        throw opener.refusal(
            Reason.MALFORMED,
            topic,
            "It starts as an encrypted field does, but is not Base64. Check what copied it.");
      }
    } else if (ConnectData.isBytes(value)) {
      byte[] bytes = ConnectData.bytes(value);
      return Header.hasMagic(bytes, 0, bytes.length) ? bytes : null;
    }
    return null;
  }
}
