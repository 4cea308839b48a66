package io.s4sigma.core.beside;

import java.util.function.Supplier;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * What a framework will make of a value after the poll. A deserializer tries it on a value with
 * erased fields, while that record can still be left out.
 */
public final class LaterConversion {
  /** A framework's conversion, as a trial. */
  public interface Trial {
    /** What the application would be given, or null if the value cannot be converted. */
    @Nullable Object convert(String topic, Headers headers, Object value);
  }

  private static final ThreadLocal<@Nullable Trial> CURRENT = new ThreadLocal<>();

  private LaterConversion() {}

  public static <T> T during(@Nullable Trial trial, Supplier<T> poll) {
    Trial outer = CURRENT.get();
    CURRENT.set(trial);
    try {
      return poll.get();
    } finally {
      CURRENT.set(outer);
    }
  }

  /** The value itself, if this thread's poll has no trial. */
  public static @Nullable Object of(String topic, @Nullable Headers headers, Object value) {
    Trial trial = CURRENT.get();
    return trial == null || headers == null ? value : trial.convert(topic, headers, value);
  }
}
