package io.s4sigma.connect.internal.fields;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldDecryption;
import io.s4sigma.fields.search.ObjectSearch;
import io.s4sigma.fields.search.Search;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.jspecify.annotations.Nullable;

/** Tells a value that has something to open from a plain one, which may be of any shape. */
public final class SealedFields {
  private SealedFields() {}

  /** Whether a named field starts as a sealed one does, or has the schema of one. */
  public static boolean anyIn(FieldTree named, @Nullable Schema schema, @Nullable Object value) {
    AtomicBoolean found = new AtomicBoolean();
    new ObjectSearch(value).run(new Place(named, found));
    return found.get() || (schema != null && inSchema(named, schema));
  }

  /** A sealed field that is null shows only here, and needs its type back as well. */
  private static boolean inSchema(FieldTree node, Schema schema) {
    if (node.isLeaf()) {
      Map<String, String> parameters = schema.parameters();
      return parameters != null && parameters.containsKey(FieldCodec.TYPE_PARAMETER);
    } else if (schema.type() == Schema.Type.ARRAY) {
      return inSchema(node, schema.valueSchema());
    } else if (schema.type() == Schema.Type.STRUCT) {
      for (FieldTree child : node.children()) {
        Field field = schema.field(child.name());
        if (field != null && inSchema(child, field.schema())) {
          return true;
        }
      }
    }
    return false;
  }

  private record Place(FieldTree node, AtomicBoolean sealed) implements Search {
    @Override
    public @Nullable Search inside(String name) {
      FieldTree child = node.child(name);
      return child == null ? null : new Place(child, sealed);
    }

    @Override
    public void found(Object value) {
      if (node.isLeaf() && hasMagic(value)) {
        sealed.set(true);
      }
    }
  }

  private static boolean hasMagic(Object value) {
    if (ConnectData.isBytes(value)) {
      byte[] bytes = ConnectData.bytes(value);
      return Header.hasMagic(bytes, 0, bytes.length);
    }
    return value instanceof String text && text.startsWith(FieldDecryption.MAGIC);
  }
}
