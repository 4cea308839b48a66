package io.s4sigma.core.misuse;

import java.lang.StackWalker.StackFrame;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Tells from the call stack whether Kafka is serializing a record key. A caller that is not listed
 * here counts as a value's, so that a new Kafka cannot make us refuse a correct program.
 */
final class KeyCalls {
  private static final String KAFKA = "org.apache.kafka.";

  /** Ours, and room for serializers that wrap ours. */
  private static final int MAX_FRAMES = 24;

  private static final StackWalker WALKER =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  /** Classes that serialize nothing but record keys. The last two are a foreign-key join's. */
  private static final Set<String> KEY_CLASSES =
      Set.of(
          "DefaultStreamPartitioner",
          "WindowedStreamPartitioner",
          "CombinedKeySchema",
          "SubscriptionWrapperSerde$SubscriptionWrapperSerializer");

  /** Methods of the stores that do the same. */
  private static final Set<String> KEY_METHODS =
      Set.of("rawKey", "priorValueForBuffered", "prefixScan", "prefixScanInternal");

  /** By class, the method that serializes a record key and then its value. */
  private static final Map<String, String> KEY_FIRST =
      Map.of(
          "KafkaProducer", "doSend",
          "RecordCollectorImpl", "send",
          "InMemoryTimeOrderedKeyValueBuffer", "put",
          "InMemoryTimeOrderedKeyValueChangeBuffer", "put",
          "RocksDBTimeOrderedKeyValueBuffer", "put");

  private static final ClassValue<Integer> KEY_LINE =
      new ClassValue<>() {
        @Override
        protected Integer computeValue(Class<?> type) {
          return ClassFile.firstLineCalling(
              type, KEY_FIRST.getOrDefault(name(type), ""), "serialize");
        }
      };

  private KeyCalls() {}

  static boolean isOne() {
    return WALKER.walk(KeyCalls::isOne);
  }

  private static boolean isOne(Stream<StackFrame> frames) {
    return frames
        .limit(MAX_FRAMES)
        .filter(frame -> frame.getClassName().startsWith(KAFKA))
        .filter(frame -> wantsKey(frame) || !passesOn(frame))
        .findFirst()
        .filter(KeyCalls::wantsKey)
        .isPresent();
  }

  /** Kafka's serializers of windows, lists and the like serve keys and values alike. */
  private static boolean passesOn(StackFrame frame) {
    String method = frame.getMethodName();
    return method.startsWith("serialize") || method.equals("toBinary");
  }

  private static boolean wantsKey(StackFrame frame) {
    Class<?> type = frame.getDeclaringClass();
    String name = name(type);
    String method = frame.getMethodName();
    return KEY_CLASSES.contains(name)
        || KEY_METHODS.contains(method)
        || (method.equals(KEY_FIRST.get(name))
            && frame.getLineNumber() > 0
            && frame.getLineNumber() == KEY_LINE.get(type));
  }

  private static String name(Class<?> type) {
    return type.getName().substring(type.getName().lastIndexOf('.') + 1);
  }
}
