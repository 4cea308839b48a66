package io.s4sigma.fields;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a JSON library has put an erased field's null into a primitive, which makes it 0 or
 * false. It goes by the result's classes, so it needs none of those libraries.
 */
final class PrimitiveMembers {
  private static final Set<String> RENAMING =
      Set.of("JsonProperty", "JsonAlias", "JsonSetter", "SerializedName");

  /** One name of a field, a getter or a parameter. */
  private record Member(String name, Class<?> type, @Nullable Field field) {}

  private static final ClassValue<List<Member>> MEMBERS =
      new ClassValue<>() {
        @Override
        protected List<Member> computeValue(Class<?> type) {
          List<Member> members = new ArrayList<>();
          for (Class<?> next = type; next != null && !isJdk(next); next = next.getSuperclass()) {
            addDeclared(next, members);
          }
          return members;
        }
      };

  private PrimitiveMembers() {}

  /** Whether these names of JSON lead from the value to a primitive. */
  static boolean at(@Nullable Object value, List<String> names) {
    if (value == null) {
      return false;
    } else if (value instanceof Object[] elements) {
      return at(Arrays.asList(elements), names);
    } else if (value instanceof Collection<?> elements) {
      return elements.stream().anyMatch(element -> at(element, names));
    } else if (value instanceof Optional<?> optional) {
      return at(optional.orElse(null), names);
    }
    List<String> rest = names.subList(1, names.size());
    if (value instanceof Map<?, ?> map) {
      return !rest.isEmpty()
          && map.entrySet().stream()
              .anyMatch(
                  it ->
                      names.get(0).equals(String.valueOf(it.getKey())) && at(it.getValue(), rest));
    }
    String name = folded(names.get(0));
    return MEMBERS.get(value.getClass()).stream()
        .filter(member -> member.name.equals(name))
        .anyMatch(
            member ->
                rest.isEmpty()
                    ? member.type.isPrimitive()
                    : holders(value, member).anyMatch(field -> at(read(field, value), rest)));
  }

  /** We cannot see where a parameter goes, so any field of its type may hold it. */
  private static Stream<Field> holders(Object owner, Member member) {
    return member.field != null
        ? Stream.of(member.field)
        : MEMBERS.get(owner.getClass()).stream()
            .filter(other -> other.type == member.type)
            .flatMap(other -> Stream.ofNullable(other.field));
  }

  private static @Nullable Object read(Field field, Object owner) {
    try {
      return field.trySetAccessible() ? field.get(owner) : null;
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  private static boolean isJdk(Class<?> type) {
    return type.getName().startsWith("java.");
  }

  private static void addDeclared(Class<?> type, List<Member> members) {
    for (Field field : type.getDeclaredFields()) {
      if (!Modifier.isStatic(field.getModifiers())) {
        members.add(new Member(folded(field.getName()), field.getType(), field));
        renamed(field).forEach(name -> members.add(new Member(name, field.getType(), field)));
      }
    }
    List<Executable> takers = new ArrayList<>(List.of(type.getDeclaredConstructors()));
    for (Method method : type.getDeclaredMethods()) {
      takers.add(method);
      boolean takesOne = method.getParameterCount() == 1;
      Class<?> held = takesOne ? method.getParameterTypes()[0] : method.getReturnType();
      renamed(method).forEach(name -> members.add(new Member(name, held, null)));
      if (takesOne && method.getName().startsWith("set")) {
        members.add(new Member(folded(method.getName().substring(3)), held, null));
      }
    }
    for (Executable taker : takers) {
      for (Parameter parameter : taker.getParameters()) {
        renamed(parameter)
            .forEach(name -> members.add(new Member(name, parameter.getType(), null)));
      }
    }
  }

  private static Stream<String> renamed(AnnotatedElement element) {
    return Stream.of(element.getAnnotations())
        .filter(annotation -> RENAMING.contains(annotation.annotationType().getSimpleName()))
        .flatMap(PrimitiveMembers::namesIn)
        .map(PrimitiveMembers::folded);
  }

  private static Stream<String> namesIn(Annotation annotation) {
    try {
      Object value = annotation.annotationType().getMethod("value").invoke(annotation);
      return value instanceof String[] many ? Stream.of(many) : Stream.of(String.valueOf(value));
    } catch (ReflectiveOperationException e) {
      return Stream.empty(); // It only shares its name with one of those.
    }
  }

  /** The same under each naming strategy, such as snake case. */
  private static String folded(String name) {
    return name.replaceAll("[-_.]", "").toLowerCase(Locale.ROOT);
  }
}
