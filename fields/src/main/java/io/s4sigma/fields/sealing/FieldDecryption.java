package io.s4sigma.fields.sealing;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.encoding.TypeCode;
import io.s4sigma.fields.paths.FieldAliases;
import io.s4sigma.fields.schemas.Schemaless;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.jspecify.annotations.Nullable;

/** Replaces each named field of one record with the value and the schema that it seals. */
public final class FieldDecryption implements FieldChange {
  /** A record's three magic bytes in Base64. */
  public static final String MAGIC = "9VM0";

  private final FieldCodec codec;
  private final SelfContainedOpener opener;
  private final FieldAliases aliases;
  private final String topic;
  private final @Nullable RecordKey key;
  private Set<String> erasedPaths = Set.of();

  public FieldDecryption(
      FieldCodec codec,
      SelfContainedOpener opener,
      FieldAliases aliases,
      String topic,
      @Nullable RecordKey key) {
    this.codec = codec;
    this.opener = opener;
    this.aliases = aliases;
    this.topic = topic;
    this.key = key;
  }

  /** The paths at which a field so far was that of an erased person. */
  public Set<String> erasedPaths() {
    return erasedPaths;
  }

  @Override
  public Changed inStruct(String path, Schema schema, @Nullable Object value) {
    if (value == null) {
      return new Changed(null, null);
    } else if (value instanceof List<?> elements && holdsTexts(schema)) {
      return openEach(path, schema.valueSchema(), elements);
    }
    Changed opened = open(path, value, false);
    if (opened == null) {
      return new Changed(schema, value);
    } else if (opened.schema() != null || opened.value() == null) {
      return opened;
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

  /** An erased element that cannot be null takes its array with it. */
  private Changed openEach(String path, Schema schema, List<?> elements) {
    List<@Nullable Object> opened = new ArrayList<>(elements.size());
    for (Object element : elements) {
      Changed changed = inStruct(path, schema, element);
      Schema type = changed.schema();
      if (changed.erased() && (!schema.isOptional() || schema.defaultValue() != null)) {
        return Changed.ERASED;
      } else if (changed.value() == null && !schema.isOptional()) {
        throw ConnectData.requiredIsNull();
      } else if (type != null && TypeCode.of(type) != TypeCode.of(schema)) {
        throw FieldErrors.mixedTypes();
      }
      opened.add(changed.value());
    }
    return new Changed(null, opened);
  }

  @Override
  public Changed inJson(String path, Object value) {
    Changed opened = open(path, value, true);
    return opened == null ? new Changed(null, value) : opened;
  }

  @Override
  public @Nullable Object inMap(String path, Object value) {
    return withoutSchema(path, value).value();
  }

  /** As {@link #inMap}, for a caller that has a schema of its own, which may allow no null. */
  public Changed withoutSchema(String path, Object value) {
    Changed opened = open(path, value, false);
    if (opened == null) {
      return new Changed(null, value);
    }
    return opened.schema() == null
        ? opened
        : new Changed(null, Schemaless.strip(opened.schema(), opened.value()));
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
  private @Nullable Changed open(String path, Object value, boolean keepScale) {
    byte[] record = record(value);
    if (record == null) {
      opener.acceptPlaintext(topic);
      return null;
    }
    String earlier = aliases.earlier(path);
    boolean renamed = earlier != null && opener.wasSealedAt(topic, record, key, earlier);
    byte[] plaintext;
    try {
      plaintext = opener.open(topic, record, key, renamed ? earlier : path);
    } catch (S4SerializationException e) {
      if (e.reason() != Reason.ERASED) {
        throw e;
      }
      if (erasedPaths.isEmpty()) {
        erasedPaths = new HashSet<>();
      }
      erasedPaths.add(path);
      return Changed.ERASED;
    }
    SchemaAndValue opened = codec.decode(plaintext, keepScale);
    return new Changed(opened.schema(), opened.value());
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
