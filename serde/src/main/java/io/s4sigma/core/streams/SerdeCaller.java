package io.s4sigma.core.streams;

import io.s4sigma.core.support.Callers;
import java.lang.StackWalker.StackFrame;

/** The part of Streams that is calling a serde. It shows in the first few frames of the stack. */
public enum SerdeCaller {
  /** A state store or a buffer, or a sink that the topology shows to be internal. */
  STATE,
  /** Any other sink. */
  SINK,
  /** A source, a client, the application's own code, or a class that Kafka has renamed. */
  OTHER;

  private static final String KAFKA = "org.apache.kafka.";
  private static final String STORES = KAFKA + "streams.state.";

  /** For a serializer. It asks the topology first, as a look at the stack takes microseconds. */
  static SerdeCaller writing(String topic) {
    Layout layout = Layout.ofThread();
    if (layout != null && layout.isInternal(topic)) {
      return STATE;
    }
    return layout != null && layout.isOnlyOutput(topic) ? SINK : now();
  }

  public static SerdeCaller now() {
    return StackWalker.getInstance()
        .walk(frames -> frames.filter(SerdeCaller::decides).findFirst())
        .map(SerdeCaller::of)
        .orElse(OTHER);
  }

  /** Kafka's serdes of windows, changes and lists serve stores, sources and sinks alike. */
  private static boolean decides(StackFrame frame) {
    String type = frame.getClassName();
    return type.startsWith(KAFKA)
        && !type.contains("KeySchema")
        && !frame.getMethodName().contains("serialize");
  }

  private static SerdeCaller of(StackFrame frame) {
    if (frame.getClassName().startsWith(STORES)) {
      return STATE;
    }
    return Callers.STREAMS_SINK.matches(frame) ? SINK : OTHER;
  }
}
