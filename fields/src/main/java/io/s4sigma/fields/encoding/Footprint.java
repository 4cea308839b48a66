package io.s4sigma.fields.encoding;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/** Estimates the heap that schemas and their values hold, for {@link LruCache}. */
public final class Footprint {
  /** An object, and its place in a list or a map. */
  private static final int OBJECT_BYTES = 64;

  private Footprint() {}

  /** In bytes. An object that is reached twice counts once. */
  public static long of(@Nullable Object... roots) {
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Deque<Object> left = new ArrayDeque<>();
    left.push(Arrays.asList(roots));
    long bytes = 0;
    while (!left.isEmpty()) {
      Object next = left.pop();
      if (seen.add(next)) {
        Collection<? extends @Nullable Object> parts = parts(next);
        bytes += OBJECT_BYTES + content(next) + (long) Long.BYTES * parts.size();
        parts.stream().filter(Objects::nonNull).forEach(left::push);
      }
    }
    return bytes;
  }

  private static long content(Object object) {
    if (object instanceof String text) {
      return (long) Character.BYTES * text.length();
    } else if (object instanceof byte[] array) {
      return array.length;
    } else if (object instanceof ByteBuffer buffer) {
      return buffer.capacity();
    }
    return object instanceof BigDecimal number ? number.unscaledValue().bitLength() / Byte.SIZE : 0;
  }

  private static Collection<? extends @Nullable Object> parts(Object object) {
    if (object instanceof Schema schema) {
      boolean map = schema.type() == Schema.Type.MAP;
      return Arrays.<@Nullable Object>asList(
          schema.name(),
          schema.doc(),
          schema.parameters(),
          schema.defaultValue(),
          schema.type() == Schema.Type.STRUCT ? schema.fields() : null,
          map ? schema.keySchema() : null,
          map || schema.type() == Schema.Type.ARRAY ? schema.valueSchema() : null);
    } else if (object instanceof Field field) {
      return Arrays.asList(field.name(), field.schema());
    } else if (object instanceof Struct struct) {
      List<Field> fields = struct.schema().fields();
      return Arrays.asList(
          struct.schema(),
          fields.stream().map(Field::name).map(struct::getWithoutDefault).toList());
    } else if (object instanceof Map<?, ?> map) {
      return List.of(map.keySet(), map.values());
    }
    return object instanceof Collection<?> elements ? elements : List.of();
  }
}
