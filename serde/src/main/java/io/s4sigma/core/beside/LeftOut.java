package io.s4sigma.core.beside;

import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Tells a framework which records our interceptor takes out of a poll, so that it can commit. */
public final class LeftOut {
  private static final ThreadLocal<@Nullable ObjLongConsumer<TopicPartition>> WATCHER =
      new ThreadLocal<>();

  private LeftOut() {}

  /** The watcher is given each one's partition and offset, in their order. */
  public static <T> T watch(ObjLongConsumer<TopicPartition> watcher, Supplier<T> poll) {
    ObjLongConsumer<TopicPartition> outer = WATCHER.get();
    WATCHER.set(watcher);
    try {
      return poll.get();
    } finally {
      WATCHER.set(outer);
    }
  }

  public static void tell(TopicPartition partition, long offset) {
    ObjLongConsumer<TopicPartition> watcher = WATCHER.get();
    if (watcher != null) {
      watcher.accept(partition, offset);
    }
  }
}
