package io.s4sigma.bench.serde;

import java.util.Map;
import org.apache.kafka.common.Configurable;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Makes the classes that a client's settings name, as the client would. */
final class Plugins {
  private Plugins() {}

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // All take byte arrays.
  static <T> T make(Map<String, ?> settings, String name) {
    try {
      return (T) Class.forName(String.valueOf(settings.get(name))).getConstructor().newInstance();
    } catch (ReflectiveOperationException e) {
      throw new KafkaException("Cannot make the class in " + name + ".", e);
    }
  }

  /** The same for a record key's serde, or null for Kafka's own, which has nothing to time. */
  @SuppressWarnings("TypeParameterUnusedInFormals")
  static <T> @Nullable T ifOurs(Map<String, ?> settings, String name) {
    return String.valueOf(settings.get(name)).startsWith("io.s4sigma.")
        ? make(settings, name)
        : null;
  }

  /** The configured interceptor, if there is one. */
  @SuppressWarnings("TypeParameterUnusedInFormals")
  static <T extends Configurable> @Nullable T interceptor(Map<String, ?> settings) {
    if (!settings.containsKey("interceptor.classes")) {
      return null;
    }
    T interceptor = make(settings, "interceptor.classes");
    interceptor.configure(settings);
    return interceptor;
  }
}
