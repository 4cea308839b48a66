package io.s4sigma.kafka.internal.producer;

import io.s4sigma.core.support.Callers;
import java.util.Map;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Our key wrapper, as the interceptor uses it: to serialize a key before the producer asks, so that
 * the partition is known in time. The wrapper then hands the producer those same bytes.
 */
public abstract class EarlyKeys {
  /** A producer's constructor configures its key serializer, and then its interceptors. */
  private static final ThreadLocal<@Nullable EarlyKeys> CONFIGURED = new ThreadLocal<>();

  /** Whether the wrapped serializer has had all that Kafka gives it before its first key. */
  protected abstract boolean ready();

  protected abstract byte @Nullable [] serialize(
      String topic, Headers headers, @Nullable Object key);

  /** Lets the interceptor know this wrapper from the first record on, if Kafka has just made it. */
  public final void configured(Map<String, ?> producer) {
    if (PartitionPicker.isIn(producer)
        && (Callers.PRODUCER_CONSTRUCTOR.isCalling()
            || Callers.SPRING_PRODUCER_FACTORY.isCalling())) {
      CONFIGURED.set(this);
    }
  }

  /** A constructor that fails closes its serializers, and never gets to its interceptors. */
  public final void closed() {
    CONFIGURED.remove();
  }

  static @Nullable EarlyKeys takeConfigured() {
    EarlyKeys keys = CONFIGURED.get();
    CONFIGURED.remove();
    return keys;
  }
}
