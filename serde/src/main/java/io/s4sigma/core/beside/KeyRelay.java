package io.s4sigma.core.beside;

import io.s4sigma.core.keyring.RecordKeySecret;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * A serializer that a framework puts between S4KeySerializer and the application's. It cannot stand
 * outside, since the interceptor asks S4KeySerializer for a key before the producer does.
 */
public interface KeyRelay {
  /** The producer's settings, as S4KeySerializer is to take them. It is called first. */
  Map<String, ?> settings(Map<String, ?> producer);

  /**
   * The bytes of a consumed key that is to be stored as it was, as in a dead letter. Null for a key
   * that is to be serialized, and hidden if the topic has a secret. It may refuse the key.
   *
   * @param secret the topic's, if it has one
   * @param hasSecret tells of any other topic
   */
  byte @Nullable [] asStored(
      String topic,
      Headers headers,
      Object key,
      @Nullable RecordKeySecret secret,
      Predicate<String> hasSecret);
}
