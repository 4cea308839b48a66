package io.s4sigma.core.misuse;

import java.lang.StackWalker.StackFrame;
import java.util.List;
import java.util.Set;

/**
 * Tells from the call stack whether a store of Streams is serializing one end of a range of keys
 * for the application. Streams' own operators ask only for ranges of one key.
 */
final class RangeCalls {
  private static final String STREAMS = "org.apache.kafka.streams.";
  private static final String STORES = STREAMS + "state.internals.Metered";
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
    List<StackFrame> frames =
        WALKER.walk(all -> all.limit(MAX_FRAMES).dropWhile(frame -> !in(frame, STORES)).toList());
    // Only as far as the store's own frames go: it may have been called through another store.
    return frames.stream().takeWhile(frame -> in(frame, STORES)).anyMatch(RangeCalls::asksForRange)
        && frames.stream()
            .takeWhile(frame -> in(frame, STREAMS))
            .noneMatch(frame -> in(frame, STREAMS + "kstream."));
  }

  private static boolean in(StackFrame frame, String start) {
    return frame.getClassName().startsWith(start);
  }

  private static boolean asksForRange(StackFrame frame) {
    if (frame.getClassName().contains("Session") && frame.getMethodName().equals("runRangeQuery")) {
      return false; // A session store's range is of one key.
    }
    if (!WITH_TWO_KEYS.contains(frame.getMethodName())) {
      return ALWAYS.contains(frame.getMethodName());
    }
    List<Class<?>> parameters = frame.getMethodType().parameterList();
    return parameters.size() > 1 && parameters.get(1) == Object.class;
  }
}
