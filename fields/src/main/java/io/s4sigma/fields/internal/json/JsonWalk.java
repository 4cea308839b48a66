package io.s4sigma.fields.internal.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.fields.encoding.Limits;
import io.s4sigma.fields.paths.FieldPath;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldChange;
import io.s4sigma.fields.sealing.FieldChange.Changed;
import io.s4sigma.fields.sealing.FieldDecryption;
import io.s4sigma.fields.sealing.FieldErrors;
import io.s4sigma.fields.sealing.SchemaRewriter.Findings;
import io.s4sigma.fields.sealing.TypedFields;
import java.io.IOException;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** One pass over a JSON value, which copies its bytes but for those of the named fields. */
final class JsonWalk {
  private final JsonText text;
  private final FieldChange change;
  private final boolean allowAbsent;
  private final boolean mayBeEnvelope;
  private final TypedFields typed;
  private final JsonOutput out;
  private final JsonGenerator generator;
  private final JsonValueWriter values;
  private int copied;

  /** Outside an envelope, the copy includes the framing before the text. */
  JsonWalk(JsonText text, boolean inEnvelope, FieldChange change, JsonSettings settings) {
    this.text = text;
    this.change = change;
    allowAbsent = settings.fields().allowAbsent();
    mayBeEnvelope = !inEnvelope && settings.envelopes() == JsonSettings.Envelopes.AUTO;
    typed = new TypedFields(change);
    copied = inEnvelope ? text.from : 0;
    out = new JsonOutput(text.to - copied + 512);
    generator = out.generator();
    values = new JsonValueWriter(generator, settings.numericDecimals());
  }

  byte[] rewrite(FieldTree root, @Nullable Schema schema) {
    return text.read(
        parser -> {
          parent(parser, root, schema, 0);
          JsonText.requireEnd(parser);
          generator.close();
          out.copy(text.bytes, copied, text.to);
          return out.toByteArray();
        });
  }

  Findings findings() {
    return typed.findings();
  }

  private void parent(JsonParser parser, FieldTree node, @Nullable Schema schema, int depth)
      throws IOException {
    JsonToken token = parser.currentToken();
    if (token == JsonToken.VALUE_NULL) {
      if (depth > 0 && schema != null && !schema.isOptional()) {
        throw FieldErrors.in(node.firstLeaf(), ConnectData.requiredIsNull());
      }
    } else if (token == JsonToken.START_OBJECT) {
      require(node, schema, Schema.Type.STRUCT);
      object(parser, node, schema, Limits.descend(depth));
    } else if (token == JsonToken.START_ARRAY) {
      require(node, schema, Schema.Type.ARRAY);
      int inner = Limits.descend(depth);
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        parent(parser, node, schema == null ? null : schema.valueSchema(), inner);
      }
    } else {
      throw FieldErrors.hasNoFields(
          node, token.isNumeric() ? "a number" : token.isBoolean() ? "a boolean" : "a string");
    }
  }

  private static void require(FieldTree node, @Nullable Schema schema, Schema.Type type) {
    if (schema != null && schema.type() != type) {
      throw schema.type() == Schema.Type.MAP
          ? FieldErrors.hasNoFields(node, schema)
          : FieldErrors.in(node.firstLeaf(), TypedValues.mismatch(schema));
    }
  }

  private void object(JsonParser parser, FieldTree node, @Nullable Schema schema, int depth)
      throws IOException {
    boolean[] seen = new boolean[node.children().size()];
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String name = parser.currentName();
      FieldTree child = node.child(name);
      parser.nextToken();
      if (child == null && mayBeEnvelope && depth == 1 && name.equals("payload")) {
        Envelope.skipLookalike(parser, node);
        continue;
      } else if (child == null) {
        parser.skipChildren();
        continue;
      } else if (seen[child.index()]) {
        throw FieldErrors.in(child, JsonValues.twice());
      }
      seen[child.index()] = true;
      if (child.isLeaf()) {
        field(parser, child, typeOf(child, schema));
      } else {
        parent(parser, child, typeOf(child, schema), depth);
      }
    }
    for (FieldTree child : node.children()) {
      if (!seen[child.index()]) {
        leftOut(child, typeOf(child, schema));
      }
    }
  }

  /** A member that the schema lacks is still changed, as one without a schema. */
  private static @Nullable Schema typeOf(FieldTree child, @Nullable Schema struct) {
    Field field = struct == null ? null : struct.field(child.name());
    return field == null ? null : field.schema();
  }

  private void leftOut(FieldTree node, @Nullable Schema schema) {
    if (schema == null && !allowAbsent) {
      throw FieldErrors.absent(node);
    } else if (schema != null && (!schema.isOptional() || schema.defaultValue() != null)) {
      // It stands for its default, which the new schema will not have.
      throw FieldErrors.in(node, TypedValues.leftOut());
    }
  }

  @SuppressWarnings("ReferenceEquality") // Accepted plaintext comes back as the same object.
  private void field(JsonParser parser, FieldTree node, @Nullable Schema schema)
      throws IOException {
    int start = text.start(parser);
    Object value;
    try {
      Object json = JsonValues.read(parser, FieldPath.MAX_DEPTH);
      text.requireUtf8(start, parser);
      // Ciphertext is a string whatever its type, and nothing else is worth a reader's time.
      boolean asItIs = change instanceof FieldDecryption;
      value = json == null || schema == null || asItIs ? json : TypedValues.of(schema, json);
    } catch (DataException e) {
      throw FieldErrors.in(node, e);
    }
    Changed changed = changed(node, schema, value);
    if (changed.value() != value) {
      out.copy(text.bytes, copied, start);
      values.write(changed.schema(), changed.value());
      generator.flush();
      copied = text.end(parser);
    }
  }

  private Changed changed(FieldTree node, @Nullable Schema schema, @Nullable Object value) {
    if (schema == null) {
      return value == null
          ? new Changed(null, null)
          : FieldErrors.at(node, () -> change.inJson(node.path(), value));
    }
    Changed changed = typed.change(node, schema, value);
    if (changed.value() == null && changed.schema() == null && !schema.isOptional()) {
      throw FieldErrors.in(node, ConnectData.requiredIsNull());
    }
    return changed;
  }
}
