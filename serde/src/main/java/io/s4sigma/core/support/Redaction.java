package io.s4sigma.core.support;

import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Rebuilds the exceptions of other people's code with their classes and stacks but nothing else,
 * since a message or a field can hold plaintext.
 */
public final class Redaction {
  private static final String MESSAGE = "(message hidden; s4.wrapped.errors=show reveals it)";
  private static final int MAX_EXCEPTIONS = 32;

  private final Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());

  /** Stands for an exception whose class cannot be made anew. */
  private static final class Redacted extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final String className;

    Redacted(Class<?> original, @Nullable Throwable cause) {
      super(original.getName() + " " + MESSAGE, cause);
      className = original.getName();
    }
  }

  private Redaction() {}

  public static Throwable apply(Throwable original, boolean show) {
    return show ? original : new Redaction().copy(original);
  }

  /** The name of an exception's class, or of the class that it stands for. */
  public static String className(Throwable failure) {
    return failure instanceof Redacted standIn ? standIn.className : failure.getClass().getName();
  }

  private Throwable copy(Throwable original) {
    seen.add(original);
    Throwable cause = original.getCause();
    Throwable copy =
        remake(original.getClass(), cause != null && isNew(cause) ? copy(cause) : null);
    copy.setStackTrace(original.getStackTrace());
    for (Throwable suppressed : original.getSuppressed()) {
      if (isNew(suppressed)) {
        copy.addSuppressed(copy(suppressed));
      }
    }
    return copy;
  }

  private boolean isNew(Throwable throwable) {
    return seen.size() < MAX_EXCEPTIONS && !seen.contains(throwable);
  }

  private static Throwable remake(Class<? extends Throwable> type, @Nullable Throwable cause) {
    Constructor<?>[] constructors = type.getDeclaredConstructors();
    Arrays.sort(
        constructors,
        Comparator.comparing(
                (Constructor<?> c) -> !Arrays.asList(c.getParameterTypes()).contains(String.class))
            .thenComparing(Constructor::getParameterCount));
    for (Constructor<?> constructor : constructors) {
      Throwable made = construct(constructor, cause);
      if (made != null) {
        return made;
      }
    }
    return new Redacted(type, cause);
  }

  private static @Nullable Throwable construct(
      Constructor<?> constructor, @Nullable Throwable cause) {
    Object[] arguments =
        Arrays.stream(constructor.getParameterTypes()).map(type -> blank(type, cause)).toArray();
    try {
      if (!constructor.trySetAccessible()) {
        return null;
      }
      Throwable made = (Throwable) constructor.newInstance(arguments);
      if (cause != null && made.getCause() == null) {
        made.initCause(cause);
      }
      // A class that builds its message from fields may not bear blank ones.
      return made.toString() == null ? null : made;
    } catch (ReflectiveOperationException | RuntimeException e) {
      return null;
    }
  }

  private static @Nullable Object blank(Class<?> type, @Nullable Throwable cause) {
    if (type == String.class) {
      return MESSAGE;
    }
    if (Throwable.class.isAssignableFrom(type) && type.isInstance(cause)) {
      return cause;
    }
    return Array.get(Array.newInstance(type, 1), 0);
  }
}
