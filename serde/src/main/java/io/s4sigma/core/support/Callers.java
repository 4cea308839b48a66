package io.s4sigma.core.support;

import java.util.function.Predicate;

/** Tells who is calling, where Kafka or Spring does not say. Too slow for every record. */
public final class Callers {
  private Callers() {}

  public static boolean include(String type, String method) {
    return include(f -> f.getClassName().equals(type) && f.getMethodName().equals(method));
  }

  public static boolean include(Predicate<StackWalker.StackFrame> wanted) {
    return StackWalker.getInstance().walk(frames -> frames.anyMatch(wanted));
  }
}
