package io.s4sigma.fields.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.s4sigma.fields.paths.FieldTree;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/**
 * What JsonConverter writes with {@code schemas.enable}: a schema, which may be null, and a value.
 */
record Envelope(JsonText schemaText, @Nullable Schema schema, JsonText payload) {
  static boolean isPart(String name) {
    return name.equals("schema") || name.equals("payload");
  }

  /** Returns null for any other document. For most, that takes a look at the first name. */
  static @Nullable Envelope in(JsonText document, JsonSchemas schemas) {
    return document
        .read(parser -> Optional.ofNullable(read(document, parser, schemas)))
        .orElse(null);
  }

  private static @Nullable Envelope read(JsonText document, JsonParser parser, JsonSchemas schemas)
      throws IOException {
    if (parser.currentToken() != JsonToken.START_OBJECT) {
      return null;
    }
    Map<String, JsonText> parts = new HashMap<>();
    boolean twice = false;
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String name = parser.currentName();
      if (!isPart(name)) {
        return null;
      }
      parser.nextToken();
      twice |= parts.put(name, document.skip(parser)) != null;
    }
    JsonText.requireEnd(parser);
    JsonText text = parts.get("schema");
    JsonText payload = parts.get("payload");
    if (text == null || payload == null) {
      return null;
    } else if (twice) {
      throw JsonValues.twice();
    }
    Schema schema = text.bytes[text.from] == '{' ? schemas.read(text) : null;
    return schema != null || text.isNull() ? new Envelope(text, schema, payload) : null;
  }

  /** Passes over a payload outside an envelope, unless the paths could be meant to start in it. */
  static void skipLookalike(JsonParser parser, FieldTree root) throws IOException {
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        skipLookalike(parser, root);
      }
    } else if (parser.currentToken() == JsonToken.START_OBJECT) {
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        FieldTree named = root.child(parser.currentName());
        if (named != null) {
          throw new DataException(
              "The value is not quite Connect's envelope, but its payload has '"
                  + named.path()
                  + "'. If no envelope is meant, set s4.fields.envelope=never.");
        }
        parser.nextToken();
        parser.skipChildren();
      }
    }
  }

  boolean isTombstone() {
    return payload.isNull();
  }

  /** The record's bytes with these in place of its two parts. */
  byte[] with(byte[] newSchema, byte[] newPayload) {
    boolean inOrder = schemaText.from < payload.from;
    JsonText first = inOrder ? schemaText : payload;
    JsonText second = inOrder ? payload : schemaText;
    byte[] bytes = payload.bytes;
    JsonOutput out = new JsonOutput(newSchema.length + newPayload.length + 64);
    out.copy(bytes, 0, first.from);
    out.write(inOrder ? newSchema : newPayload);
    out.copy(bytes, first.to, second.from);
    out.write(inOrder ? newPayload : newSchema);
    out.copy(bytes, second.to, bytes.length);
    return out.toByteArray();
  }
}
