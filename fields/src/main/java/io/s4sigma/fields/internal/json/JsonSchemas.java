package io.s4sigma.fields.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import io.s4sigma.fields.encoding.Footprint;
import io.s4sigma.fields.encoding.Limits;
import io.s4sigma.fields.encoding.LruCache;
import io.s4sigma.fields.paths.FieldPath;
import io.s4sigma.fields.schemas.SchemaUse;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.connect.data.ConnectSchema;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Reads and writes an envelope's schema in JsonConverter's words, and remembers both. */
final class JsonSchemas {
  private static final int MAX_BYTES = 1 << 20;

  /** Anyone can write a schema, and a typed value can cost far more than its text. */
  private static final int MAX_IN_DEFAULTS = 4096;

  /** A path and a field of the most levels. Each struct takes an object and an array. */
  private static final int MAX_LEVELS = 4 * FieldPath.MAX_DEPTH + 2;

  private static final Map<Schema.Type, String> WORDS = new EnumMap<>(Schema.Type.class);

  static {
    for (Schema.Type type : Schema.Type.values()) {
      WORDS.put(type, type.getName());
    }
    WORDS.putAll(Map.of(Schema.Type.FLOAT32, "float", Schema.Type.FLOAT64, "double"));
  }

  private final LruCache<ByteBuffer, Optional<Schema>> read =
      new LruCache<>((text, schema) -> Footprint.of(text, schema.orElse(null)));
  private final LruCache<SchemaUse, byte[]> written =
      new LruCache<>((use, text) -> Footprint.of(use.schema(), text));
  private final boolean numericDecimals;

  JsonSchemas(boolean numericDecimals) {
    this.numericDecimals = numericDecimals;
  }

  /** Returns null if the text names none of Connect's types, and so is no schema of Connect's. */
  @Nullable Schema read(JsonText text) {
    requireRoom(text.to - text.from);
    ByteBuffer key = ByteBuffer.wrap(text.toByteArray());
    return read.get(key, unused -> parse(text)).orElse(null);
  }

  private static Optional<Schema> parse(JsonText text) {
    Optional<Object> json =
        text.read(parser -> Optional.ofNullable(JsonValues.read(parser, MAX_LEVELS)));
    return json.filter(root -> root instanceof Map<?, ?> parts && type(parts) != null)
        .map(root -> checked(root, text))
        .map(JsonSchemas::schema);
  }

  private static Object checked(Object root, JsonText text) {
    text.requireUtf8();
    if (valuesInDefaults(root, false) > MAX_IN_DEFAULTS) {
      throw new Limits.TooLarge(
          "The arrays and objects among the envelope's defaults hold more than "
              + MAX_IN_DEFAULTS
              + " values. Remove such defaults.");
    }
    return root;
  }

  private static int valuesInDefaults(@Nullable Object json, boolean inDefault) {
    int count = 0;
    if (json instanceof List<?> list) {
      for (Object element : list) {
        count += (inDefault ? 1 : 0) + valuesInDefaults(element, inDefault);
      }
    } else if (json instanceof Map<?, ?> map) {
      for (Map.Entry<?, ?> member : map.entrySet()) {
        count +=
            (inDefault ? 1 : 0)
                + valuesInDefaults(
                    member.getValue(), inDefault || "default".equals(member.getKey()));
      }
    }
    return count;
  }

  private static Schema.@Nullable Type type(Map<?, ?> parts) {
    return WORDS.entrySet().stream()
        .filter(word -> word.getValue().equals(parts.get("type")))
        .map(Map.Entry::getKey)
        .findFirst()
        .orElse(null);
  }

  private static Schema schema(@Nullable Object json) {
    Map<?, ?> parts = required(Map.class, json);
    Schema.Type type = required(Schema.Type.class, type(parts));
    boolean optional = Boolean.TRUE.equals(optional(Boolean.class, parts.get("optional")));
    String name = optional(String.class, parts.get("name"));
    Long number = optional(Long.class, parts.get("version"));
    Integer version = number == null ? null : Integer.valueOf(number.intValue());
    String doc = optional(String.class, parts.get("doc"));
    Map<String, @Nullable String> parameters = parameters(parts.get("parameters"));
    List<Field> fields = type == Schema.Type.STRUCT ? fields(parts.get("fields")) : null;
    Schema keys = type == Schema.Type.MAP ? schema(parts.get("keys")) : null;
    Schema values =
        type == Schema.Type.MAP || type == Schema.Type.ARRAY
            ? schema(parts.get(type == Schema.Type.MAP ? "values" : "items"))
            : null;
    Schema bare =
        new ConnectSchema(
            type, optional, null, name, version, doc, parameters, fields, keys, values);
    Object given = parts.get("default");
    Object preset = given == null ? null : TypedValues.of(bare, given);
    return new ConnectSchema(
        type, optional, preset, name, version, doc, parameters, fields, keys, values);
  }

  private static @Nullable Map<String, @Nullable String> parameters(@Nullable Object json) {
    Map<?, ?> given = optional(Map.class, json);
    if (given == null || given.isEmpty()) {
      return null;
    }
    Map<String, @Nullable String> parameters = new LinkedHashMap<>();
    given.forEach((name, value) -> parameters.put((String) name, optional(String.class, value)));
    return Collections.unmodifiableMap(parameters);
  }

  private static List<Field> fields(@Nullable Object json) {
    List<Field> fields = new ArrayList<>();
    Set<String> names = new HashSet<>();
    List<?> given = required(List.class, json);
    for (Object field : given) {
      Map<?, ?> parts = required(Map.class, field);
      String name = required(String.class, parts.get("field"));
      if (!names.add(name)) {
        throw malformed();
      }
      fields.add(new Field(name, fields.size(), schema(parts)));
    }
    return Collections.unmodifiableList(fields);
  }

  private static <T> @Nullable T optional(Class<T> type, @Nullable Object json) {
    return json == null ? null : required(type, json);
  }

  private static <T> T required(Class<T> type, @Nullable Object json) {
    if (json == null || !type.isInstance(json)) {
      throw malformed();
    }
    return type.cast(json);
  }

  private static DataException malformed() {
    return new DataException(
        "The value is shaped like Connect's envelope, but its schema is not one that JsonConverter"
            + " writes. Check what wrote it.");
  }

  byte[] write(Schema schema) {
    return written.get(
        SchemaUse.root(schema),
        unused -> {
          JsonOutput out = new JsonOutput(1024);
          try (JsonGenerator json = out.generator()) {
            write(schema, null, json);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
          byte[] text = out.toByteArray();
          requireRoom(text.length);
          return text;
        });
  }

  private void write(Schema schema, @Nullable String field, JsonGenerator json) throws IOException {
    json.writeStartObject();
    json.writeStringField("type", WORDS.get(schema.type()));
    if (schema.type() == Schema.Type.STRUCT) {
      json.writeArrayFieldStart("fields");
      for (Field member : schema.fields()) {
        write(member.schema(), member.name(), json);
      }
      json.writeEndArray();
    } else if (schema.type() == Schema.Type.ARRAY) {
      json.writeFieldName("items");
      write(schema.valueSchema(), null, json);
    } else if (schema.type() == Schema.Type.MAP) {
      json.writeFieldName("keys");
      write(schema.keySchema(), null, json);
      json.writeFieldName("values");
      write(schema.valueSchema(), null, json);
    }
    Map<String, @Nullable Object> rest = new LinkedHashMap<>();
    rest.put("optional", schema.isOptional());
    rest.put("name", schema.name());
    rest.put("version", schema.version());
    rest.put("doc", schema.doc());
    rest.put("parameters", schema.parameters());
    rest.put("default", schema.defaultValue());
    rest.put("field", field);
    rest.values().removeIf(Objects::isNull);
    JsonValueWriter values = new JsonValueWriter(json, numericDecimals);
    for (String name : rest.keySet()) {
      values.member(name, name.equals("default") ? schema : null, rest.get(name));
    }
    json.writeEndObject();
  }

  private static void requireRoom(int bytes) {
    if (bytes > MAX_BYTES) {
      throw new Limits.TooLarge(
          "The envelope's schema takes more than 1 MiB. Send the payload without it.");
    }
  }
}
