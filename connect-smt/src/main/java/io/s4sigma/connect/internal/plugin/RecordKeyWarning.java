package io.s4sigma.connect.internal.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.fields.paths.FieldPath;
import io.s4sigma.fields.paths.FieldTree;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.header.Header;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Warns that a named field is also in the record key, which is not encrypted. It does so once for
 * each name, so {@code before.email} and {@code after.email} share one warning.
 *
 * <p>It never refuses a record, since a name or a value may match by chance.
 */
public final class RecordKeyWarning {
  /** Where Debezium repeats the record key when a row's key changes. */
  private static final Set<String> KEY_HEADERS = Set.of("__debezium.oldkey", "__debezium.newkey");

  /** Keys are shallow, and a search of one must not cost much. */
  private static final int KEY_DEPTH = 4;

  /** A named field, and the way to it from the record's value. */
  private record Named(String name, List<String> way) {}

  private final List<Named> fields = new ArrayList<>();
  private final Set<String> warned = ConcurrentHashMap.newKeySet();
  private final Consumer<String> log;

  RecordKeyWarning(FieldTree root, Consumer<String> log) {
    this.log = log;
    collect(root, List.of());
  }

  /** With whole values no field is named, and so there is no warning. */
  static RecordKeyWarning of(ConnectSettings settings) {
    return new RecordKeyWarning(
        settings.named().paths(), LoggerFactory.getLogger(RecordKeyWarning.class)::warn);
  }

  private void collect(FieldTree node, List<String> way) {
    if (node.isLeaf()) {
      fields.add(new Named(node.name(), way));
    }
    for (FieldTree child : node.children()) {
      List<String> longer = new ArrayList<>(way);
      longer.add(child.name());
      collect(child, longer);
    }
  }

  /** Takes a record as it was before it was encrypted. */
  public void check(ConnectRecord<?> record) {
    if (fields.isEmpty()) {
      return;
    }
    check(record, record.key(), "the record key");
    for (Header header : record.headers()) {
      if (KEY_HEADERS.contains(header.key())) {
        check(record, header.value(), "the header " + header.key());
      }
    }
  }

  private void check(ConnectRecord<?> record, @Nullable Object key, String place) {
    if (key == null) {
      return;
    }
    ByteBuffer primitive = bytes(key);
    for (Named field : fields) {
      if (warned.contains(field.name())) {
        continue;
      }
      if (primitive == null) {
        if (hasField(key, field.name(), KEY_DEPTH)) {
          warn(record, field, place + " has a field of that name");
        }
      } else if (primitive.hasRemaining()
          && holds(record.value(), field.way(), primitive, FieldPath.MAX_DEPTH)) {
        warn(record, field, place + " has the same value");
      }
    }
  }

  private void warn(ConnectRecord<?> record, Named field, String finding) {
    if (warned.add(field.name())) {
      log.accept(
          "S4Encrypt encrypts the field '"
              + field.name()
              + "', but in topic '"
              + ConnectRecords.topic(record.topic())
              + "' "
              + finding
              + ". Record keys and headers are not encrypted, so the broker can read it there. Key"
              + " the records by a field that is not secret: in Debezium, with message.key.columns,"
              + " which changes its key headers too. This is logged once for each field.");
    }
  }

  private static boolean hasField(@Nullable Object key, String name, int depth) {
    if (depth == 0) {
      return false;
    } else if (entry(key, name) != null) {
      return true;
    } else if (key instanceof Struct struct) {
      for (Field field : struct.schema().fields()) {
        if (hasField(struct.get(field), name, depth - 1)) {
          return true;
        }
      }
    } else if (key instanceof Map<?, ?> map) {
      return map.values().stream().anyMatch(inner -> hasField(inner, name, depth - 1));
    }
    return false;
  }

  private static boolean holds(
      @Nullable Object value, List<String> way, ByteBuffer key, int depth) {
    if (value == null || depth < 0) {
      return false;
    } else if (value instanceof List<?> list) {
      return list.stream().anyMatch(element -> holds(element, way, key, depth - 1));
    } else if (way.isEmpty()) {
      return key.equals(bytes(value));
    }
    return holds(entry(value, way.get(0)), way.subList(1, way.size()), key, depth - 1);
  }

  private static @Nullable Object entry(@Nullable Object parent, String name) {
    if (parent instanceof Struct struct) {
      return struct.schema().field(name) == null ? null : struct.get(name);
    } else if (parent instanceof Map<?, ?> map) {
      try {
        return map.get(name);
      } catch (ClassCastException sortedByAnotherType) {
        return null;
      }
    }
    return null;
  }

  /** One form for text, numbers and bytes, as a key is often a field's value in another type. */
  private static @Nullable ByteBuffer bytes(Object value) {
    if (value instanceof String || value instanceof Number) {
      return ByteBuffer.wrap(value.toString().getBytes(UTF_8));
    } else if (value instanceof byte[] array) {
      return ByteBuffer.wrap(array);
    }
    return value instanceof ByteBuffer buffer ? buffer : null;
  }
}
