package io.s4sigma.spring.internal.support;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** Spring's private fields. One that has gone is a failure, and never a silent gap. */
public final class Fields {
  private Fields() {}

  public static @Nullable Object get(Object owner, String name) {
    return ReflectionUtils.getField(find(owner.getClass(), name), owner);
  }

  public static void set(Object owner, String name, Object value) {
    ReflectionUtils.setField(find(owner.getClass(), name), owner, value);
  }

  public static Field find(Class<?> owner, String name) {
    Field field = ReflectionUtils.findField(owner, name);
    if (field == null) {
      throw new IllegalStateException(
          ("s4sigma does not know this version of Spring Kafka, whose %s has no '%s'. Use one that"
                  + " docs/guides/spring.md names, or upgrade s4sigma.")
              .formatted(owner.getName(), name));
    }
    field.setAccessible(true);
    return field;
  }
}
