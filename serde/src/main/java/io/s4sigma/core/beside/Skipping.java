package io.s4sigma.core.beside;

import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.support.Callers;
import io.s4sigma.core.wrapping.ShareConsumers;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * How a deserializer of values has our interceptor leave a record out of a poll. The record is null
 * until then, which would pass for a tombstone, so it is skipped only if the interceptor is certain
 * to see it first. Thread-safe.
 */
public final class Skipping {
  private static final String INTERCEPTOR = "io.s4sigma.kafka.S4ConsumerInterceptor";

  /** The records of this thread's poll, each named by the identity of its headers. */
  private static final ThreadLocal<@Nullable Set<Headers>> SKIPPED = new ThreadLocal<>();

  private final boolean skipsUnsynchronized;
  private volatile boolean canDrop;
  private volatile boolean heard;
  private volatile boolean promised;
  private boolean joined;

  public Skipping(Settings settings) {
    skipsUnsynchronized = settings.skipsUnsynchronized();
  }

  /** Refuses a consumer that will have records to skip, and whose settings show that it cannot. */
  public static void require(Settings settings, Map<String, ?> consumer) {
    if (settings.skipsUnsynchronized() && !isFirstInterceptor(consumer)) {
      throw new ConfigException(
          "s4.unsynchronized=skip needs a KafkaConsumer whose first interceptor takes the skipped"
              + " records out, or they would look like tombstones. Put "
              + INTERCEPTOR
              + " first in interceptor.classes, or set s4.unsynchronized=fail.");
    }
    if (settings.skipsUnsynchronized() && ShareConsumers.isBeingMade()) {
      throw new ConfigException(
          "A share consumer runs no interceptor, so it cannot skip. Set s4.unsynchronized=fail.");
    }
    if (settings.hasPersonStore() && ShareConsumers.isBeingMade()) {
      throw new ConfigException(
          "A share consumer cannot use s4.person.store. It runs no interceptor to pass over erased"
              + " records, and would lose good ones while the store is down. Use a KafkaConsumer.");
    }
    if (settings.hasPersonStore()
        && !ClientSettings.text(consumer, "value.deserializer").isEmpty()
        && !isFirstInterceptor(consumer)) {
      throw new ConfigException(
          "s4.person.store needs a consumer whose first interceptor takes erased records out, or the"
              + " first erasure would stall it. Put "
              + INTERCEPTOR
              + " first in interceptor.classes.");
    }
  }

  public static boolean isFirstInterceptor(Map<String, ?> consumer) {
    List<String> all = ClientSettings.interceptors(consumer);
    return !all.isEmpty() && all.get(0).equals(INTERCEPTOR);
  }

  /**
   * Takes the word of the settings from which a consumer is being made. Behind another
   * deserializer, such as Spring's ErrorHandlingDeserializer, we hear no more of it.
   */
  public synchronized void join(Map<String, ?> consumer) {
    promised =
        (promised || !joined)
            && isFirstInterceptor(consumer)
            && (Callers.CONSUMER_CONSTRUCTOR.isCalling()
                || Callers.SPRING_CONSUMER_FACTORY.isCalling());
    joined = true;
  }

  /** Of consumers that share a deserializer, all must have the interceptor. */
  public synchronized void meet(InstalledPlugins installed) {
    canDrop = installed.interceptorIsFirst && (canDrop || !heard);
    heard = true;
  }

  /** Has the interceptor drop this record, if its failure calls for that and it is certain to. */
  public boolean skip(@Nullable Headers headers, Reason failure) {
    boolean wanted =
        failure == Reason.ERASED || (skipsUnsynchronized && failure == Reason.NOT_SYNCHRONIZED);
    boolean certain = heard ? canDrop : promised && failure == Reason.ERASED;
    if (!wanted || !certain || headers == null || !Callers.CONSUMER_POLL.isCalling()) {
      return false;
    }
    Set<Headers> skipped = SKIPPED.get();
    if (skipped == null) {
      skipped = Collections.newSetFromMap(new IdentityHashMap<>());
      SKIPPED.set(skipped);
    }
    skipped.add(headers);
    return true;
  }

  /** Whether this thread's poll will leave the record out, whatever its deserializers return. */
  public static boolean isSkipped(Headers headers) {
    Set<Headers> skipped = SKIPPED.get();
    return skipped != null && skipped.contains(headers);
  }

  /** For the interceptor, at the end of a poll: the headers of the records to take out. */
  public static Set<Headers> take() {
    Set<Headers> skipped = SKIPPED.get();
    SKIPPED.set(null);
    return skipped == null ? Set.of() : skipped;
  }
}
