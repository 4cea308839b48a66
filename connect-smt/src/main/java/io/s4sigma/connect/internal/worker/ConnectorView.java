package io.s4sigma.connect.internal.worker;

import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.AbstractConfig;
import org.jspecify.annotations.Nullable;

/**
 * What a plugin can learn of the connector that it serves.
 *
 * <p>Where its {@link ConfigOwner} is not found, or the converter is the worker's own, the view is
 * {@link #UNKNOWN}, whose answers lose no record under any settings.
 *
 * @param valueConverter the simple name of its class, or null if the connector names none
 * @param tolerant whether {@code errors.tolerance} is known to be {@code all}
 * @param stopsAtException whether an exception is known to fail the task, and to do no more
 * @param keepsBadRecords whether it is known to stop at a bad record, or to keep a dead letter
 * @param routers the transforms that may change a record's topic, or null if they are not known
 * @param retryMs how long to wait out an outage, or below zero for no limit
 * @param maxDelayMs the longest pause between two attempts
 */
public record ConnectorView(
    @Nullable String valueConverter,
    boolean tolerant,
    boolean stopsAtException,
    boolean keepsBadRecords,
    @Nullable List<String> routers,
    long retryMs,
    long maxDelayMs) {
  static final ConnectorView UNKNOWN =
      new ConnectorView(null, false, false, false, null, -1, 10_000);

  /** {@code given} is the very map that the worker passed. */
  public static ConnectorView behind(Map<String, ?> given) {
    ConfigOwner owner = ConfigOwner.of(given);
    if (owner == null) {
      return UNKNOWN;
    }
    AbstractConfig config = owner.config();
    Map<String, ?> values = config.values();
    if (!(values.get("errors.tolerance") instanceof String tolerance
        && values.get("errors.retry.timeout") instanceof Long retryMs
        && values.get("errors.retry.delay.max.ms") instanceof Long maxDelayMs)) {
      return UNKNOWN;
    }
    boolean tolerant = !tolerance.equalsIgnoreCase("none");
    // A worker fills the queue whatever the tolerance.
    boolean deadLetters =
        config.originals().get("errors.deadletterqueue.topic.name") instanceof String topic
            && !topic.isBlank();
    return new ConnectorView(
        values.get("value.converter") instanceof Class<?> type ? type.getSimpleName() : null,
        tolerant,
        !tolerant && !deadLetters,
        !tolerant || deadLetters,
        Routers.in(config.originals()),
        retryMs,
        maxDelayMs);
  }
}
