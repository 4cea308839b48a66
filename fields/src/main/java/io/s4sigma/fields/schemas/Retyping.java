package io.s4sigma.fields.schemas;

import io.s4sigma.fields.encoding.ConnectData;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.jspecify.annotations.Nullable;

/** Moves a value to a schema with other names or defaults, since each Struct holds its schema. */
public final class Retyping {
  private Retyping() {}

  /** Copies only those parts for which the two schemas do not share one object. */
  public static @Nullable Object move(@Nullable Object value, Schema from, Schema to) {
    if (value == null || from == to) {
      return value;
    } else if (to.type() == Schema.Type.STRUCT) {
      Struct old = ConnectData.asStruct(from, value);
      Struct struct = new Struct(to);
      for (Field field : to.fields()) {
        String name = field.name();
        Object moved = move(old.getWithoutDefault(name), from.field(name).schema(), field.schema());
        if (moved != null) {
          struct.put(field, moved);
        }
      }
      return struct;
    } else if (value instanceof List<?> list) {
      List<@Nullable Object> copy = new ArrayList<>(list.size());
      list.forEach(element -> copy.add(move(element, from.valueSchema(), to.valueSchema())));
      return copy;
    } else if (value instanceof Map<?, ?> map) {
      Map<@Nullable Object, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach(
          (key, element) ->
              copy.put(
                  move(key, from.keySchema(), to.keySchema()),
                  move(element, from.valueSchema(), to.valueSchema())));
      return copy;
    }
    return value;
  }
}
