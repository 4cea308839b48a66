package io.s4sigma.spring.internal.support;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * Finds what an object holds. Spring's templates, handlers and serdes are often made inside one
 * another, are no beans, and do not show their parts.
 */
public final class Reach {
  /** A longer collection is data, and not a part of the set-up. */
  private static final int MAX_ITEMS = 1_000;

  private static final ClassValue<List<Field>> FIELDS =
      new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
          List<Field> fields = new ArrayList<>();
          try {
            ReflectionUtils.doWithFields(
                type,
                fields::add,
                field ->
                    !Modifier.isStatic(field.getModifiers())
                        && !field.getType().isPrimitive()
                        && field.trySetAccessible());
          } catch (IllegalStateException e) {
            // A field's class is missing, as in an adapter for a library that is not in use.
          }
          return fields;
        }
      };

  private Reach() {}

  /** The root, what it holds, and so on through the JDK's collections and what {@code opens}. */
  public static List<Object> from(Object root, Predicate<Object> opens) {
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    seen.add(root);
    List<Object> found = new ArrayList<>(List.of(root));
    Deque<Object> closed = new ArrayDeque<>(found);
    while (!closed.isEmpty()) {
      for (Object part : parts(closed.remove())) {
        if (seen.add(part)) {
          found.add(part);
          if (isHolder(part) || opens.test(part)) {
            closed.add(part);
          }
        }
      }
    }
    return found;
  }

  public static boolean isLambda(Object object) {
    return object.getClass().isSynthetic();
  }

  /** Only the JDK's own, since reading another library's collection may load it from a database. */
  private static boolean isHolder(Object object) {
    return object.getClass().getName().startsWith("java.util.");
  }

  private static List<Object> parts(Object owner) {
    List<@Nullable Object> parts = new ArrayList<>();
    if (isHolder(owner)) {
      addItems(owner, parts);
    } else {
      FIELDS.get(owner.getClass()).forEach(it -> parts.add(ReflectionUtils.getField(it, owner)));
    }
    return parts.stream().filter(Objects::nonNull).toList();
  }

  private static void addItems(Object holder, List<@Nullable Object> parts) {
    try {
      if (holder instanceof Map<?, ?> map && map.size() <= MAX_ITEMS) {
        parts.addAll(map.values());
      } else if (holder instanceof Collection<?> items && items.size() <= MAX_ITEMS) {
        parts.addAll(items);
      } else if (holder instanceof Optional<?> optional) {
        optional.ifPresent(parts::add);
      } else if (holder instanceof AtomicReference<?> reference) {
        parts.add(reference.get());
      }
    } catch (RuntimeException e) {
      // Another thread is at work on it, or it is a view of something else. That is data too.
    }
  }
}
