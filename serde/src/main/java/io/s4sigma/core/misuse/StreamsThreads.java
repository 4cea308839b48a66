package io.s4sigma.core.misuse;

import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Settings;
import java.lang.reflect.Field;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Checks an application's settings for a serde that was given to an operator. Streams tells such a
 * serde nothing, but the thread that calls it holds the settings.
 */
public final class StreamsThreads {
  public static final String NO_HEADERS =
      "Streams cannot use s4.headers, since it would send on every header that was opened. Remove"
          + " the setting, and read or write sealed headers with a consumer or a producer.";

  private static final Logger log = LoggerFactory.getLogger(StreamsThreads.class);
  private static final String INTERNALS = "org.apache.kafka.streams.processor.internals.";
  private static final String STREAM_THREAD = INTERNALS + "StreamThread";

  /** Empty if this thread may go on. */
  private static final ThreadLocal<String> REFUSAL =
      ThreadLocal.withInitial(() -> refusal(StreamsThreads::checkSettings));

  private static final ThreadLocal<String> REFUSAL_OF_STORE =
      ThreadLocal.withInitial(() -> refusal(StreamsHandlers::checkPassesErased));

  /** An exception would go to the very handler that is refused, which would drop the record. */
  private static final class UnsafeHandlerError extends Error {
    private static final long serialVersionUID = 1L;

    UnsafeHandlerError(String message) {
      super(message);
    }
  }

  private StreamsThreads() {}

  /** Throws a ConfigException unless the settings of an application are safe. */
  public static void checkSettings(Map<String, ?> streams) {
    if (!Settings.headersIn(streams).isEmpty()) {
      throw new ConfigException(NO_HEADERS);
    }
    StreamsHandlers.check(streams);
  }

  /** Whether the calling thread is one of Streams'. */
  public static boolean isOne() {
    return Thread.currentThread().getClass().getName().startsWith(INTERNALS);
  }

  /** Empty on another thread, or if this release of Streams does not show it. */
  public static String applicationId() {
    try {
      return ClientSettings.text(settings(Thread.currentThread()), "application.id");
    } catch (ReflectiveOperationException | RuntimeException e) {
      return ""; // The check has warned of it.
    }
  }

  /**
   * The {@code TopologyDescription} of a stream thread's application. Empty on another thread, or
   * if this release of Streams does not show it.
   */
  public static Optional<Object> topology() {
    Thread thread = Thread.currentThread();
    if (!thread.getClass().getName().equals(STREAM_THREAD)) {
      return Optional.empty();
    }
    try {
      Object metadata = Objects.requireNonNull(field(thread, "topologyMetadata"));
      Object builder =
          metadata
              .getClass()
              .getMethod("lookupBuilderForNamedTopology", String.class)
              .invoke(metadata, (Object) null);
      synchronized (builder) { // As its other methods are: all threads share it.
        return Optional.of(builder.getClass().getMethod("describe").invoke(builder));
      }
    } catch (ReflectiveOperationException | RuntimeException e) {
      log.warn("This release of Kafka Streams does not show its topology ({}).", e.toString());
      return Optional.empty();
    }
  }

  /** Ends the calling thread if it is one of Streams', and its settings are unsafe. */
  public static void check() {
    end(REFUSAL.get());
  }

  /** Ends the calling thread if it is one of Streams', and would stop at an erased record. */
  public static void checkPassesErased() {
    end(REFUSAL_OF_STORE.get());
  }

  private static void end(String refusal) {
    if (!refusal.isEmpty()) {
      throw new UnsafeHandlerError(refusal);
    }
  }

  private static String refusal(Consumer<Map<String, ?>> check) {
    try {
      check.accept(settings(Thread.currentThread()));
    } catch (ConfigException e) {
      log.error("{}", e.getMessage()); // A global thread gives an Error to no handler.
      return String.valueOf(e.getMessage());
    } catch (ReflectiveOperationException | RuntimeException e) {
      log.warn(
          "This release of Kafka Streams does not show its settings ({}), so its exception handlers"
              + " are not checked. Make S4Serde the default value serde, which is given them.",
          e.toString());
    }
    return "";
  }

  private static Map<String, ?> settings(Thread thread) throws ReflectiveOperationException {
    Object holder =
        switch (thread.getClass().getName()) {
          case STREAM_THREAD -> field(thread, "topologyMetadata");
          case INTERNALS + "GlobalStreamThread" -> thread;
          default -> null;
        };
    return holder != null && field(holder, "config") instanceof AbstractConfig config
        ? config.originals()
        : Map.of();
  }

  private static @Nullable Object field(Object owner, String name)
      throws ReflectiveOperationException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }
}
