package io.s4sigma.connect.internal.worker;

import java.lang.reflect.Field;
import java.util.Map;
import org.apache.kafka.common.config.AbstractConfig;
import org.jspecify.annotations.Nullable;

/**
 * The config from which a worker took a plugin's settings. Connect has no API for that, but the map
 * that it gives {@code configure} is an inner object of that config.
 *
 * @param prefix what the plugin's settings start with there
 */
record ConfigOwner(AbstractConfig config, String prefix) {
  /** {@code given} is the very map that the worker passed. Null if it is of another kind. */
  static @Nullable ConfigOwner of(Map<String, ?> given) {
    AbstractConfig config = field(given, AbstractConfig.class);
    String prefix = config == null ? null : field(given, String.class);
    return config == null || prefix == null ? null : new ConfigOwner(config, prefix);
  }

  /** Otherwise it is the worker's own, which says nothing of a connector. */
  boolean isConnectors() {
    return config.values().containsKey("errors.tolerance");
  }

  private static <T> @Nullable T field(Map<String, ?> given, Class<T> type) {
    for (Field field : given.getClass().getDeclaredFields()) {
      if (field.getType() == type && field.trySetAccessible()) {
        try {
          return type.cast(field.get(given));
        } catch (IllegalAccessException e) {
          return null;
        }
      }
    }
    return null;
  }

  /** The config may hold secrets. */
  @Override
  public String toString() {
    return prefix;
  }
}
