package io.s4sigma.core.misuse;

import java.lang.StackWalker.StackFrame;
import java.util.List;
import java.util.Set;

/**
 * Tells from the call stack whether a store of Streams is serializing one end of a range of keys.
 */
final class RangeCalls {
  private static final String STORES = "org.apache.kafka.streams.state.internals.Metered";
  private static final int MAX_FRAMES = 24;

  private static final Set<String> ALWAYS =
      Set.of("range", "reverseRange", "prefixScan", "runRangeQuery", "runTimestampedRangeQuery");

  /** Each also has a form for one key. */
  private static final Set<String> WITH_TWO_KEYS =
      Set.of("fetch", "backwardFetch", "findSessions", "backwardFindSessions");

  private static final StackWalker WALKER =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  private RangeCalls() {}

  static boolean isOne() {
    // Only as far as the store's own frames go: it may call a processor, which may call another.
    return WALKER.walk(
        frames ->
            frames
                .limit(MAX_FRAMES)
                .dropWhile(frame -> !isStore(frame))
                .takeWhile(RangeCalls::isStore)
                .anyMatch(RangeCalls::asksForRange));
  }

  private static boolean isStore(StackFrame frame) {
    return frame.getClassName().startsWith(STORES);
  }

  private static boolean asksForRange(StackFrame frame) {
    if (!WITH_TWO_KEYS.contains(frame.getMethodName())) {
      return ALWAYS.contains(frame.getMethodName());
    }
    List<Class<?>> parameters = frame.getMethodType().parameterList();
    return parameters.size() > 1 && parameters.get(1) == Object.class;
  }
}
