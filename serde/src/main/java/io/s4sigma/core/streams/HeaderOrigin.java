package io.s4sigma.core.streams;

import java.lang.StackWalker.StackFrame;
import java.util.Set;

/**
 * Tells whether the headers at a sink belong to the value there. Streams gives a result the headers
 * of whichever record set it off. For an outer join or a window that closes, that record has
 * nothing to do with the result, and for other joins and aggregations it is one of several.
 */
final class HeaderOrigin {
  private static final String OPERATORS = "org.apache.kafka.streams.kstream.internals.";

  /** What these forward is the result of one record, with that record's headers. */
  private static final Set<String> ONE_RECORD =
      Set.of(
          "KStreamBranch",
          "KStreamFilter",
          "KStreamFlatMap",
          "KStreamFlatMapValues",
          "KStreamKTableJoinProcessor",
          "KStreamMap",
          "KStreamMapValues",
          "KStreamPeek",
          "KStreamPrint",
          "KTableFilter",
          "KTableMapValues",
          "KTableSource",
          "PassThrough",
          "TimestampedTupleForwarder");

  private HeaderOrigin() {}

  /** An application's own processor chooses its headers, as a producer does. */
  static boolean isOwn(String output) {
    Layout layout = Layout.ofThread();
    return switch (layout == null ? Layout.Stores.IN_TASK : layout.storesBefore(output)) {
      case NONE -> true;
      case BEFORE_TOPIC -> false;
      case IN_TASK ->
          StackWalker.getInstance().walk(frames -> frames.noneMatch(HeaderOrigin::mixes));
    };
  }

  private static boolean mixes(StackFrame frame) {
    String type = frame.getClassName();
    if (!type.startsWith(OPERATORS)) {
      return false;
    }
    int nested = type.indexOf('$');
    return !ONE_RECORD.contains(
        type.substring(OPERATORS.length(), nested < 0 ? type.length() : nested));
  }
}
