package io.s4sigma.core.settings;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads Kafka's own settings, which reach a plugin as the user typed them. */
public final class ClientSettings {
  private static final List<String> KEY_SOURCES =
      List.of(
          Definitions.KEY, Definitions.KEYRING, Definitions.KEYRING_PATH, Definitions.KEY_PROVIDER);

  private ClientSettings() {}

  /** A setting as trimmed text, with a class as its name. Empty if it is not set. */
  public static String text(Map<String, ?> settings, String name) {
    return text(settings.get(name));
  }

  static String text(@Nullable Object value) {
    if (value instanceof Class<?> type) {
      return type.getName();
    }
    return value == null ? "" : value.toString().strip();
  }

  /** A numeric setting. Kafka reports one that is not a number. */
  public static long number(Map<String, ?> settings, String name, long otherwise) {
    try {
      return Long.parseLong(text(settings, name));
    } catch (NumberFormatException e) {
      return otherwise;
    }
  }

  public static boolean isTrue(Map<String, ?> settings, String name) {
    return text(settings, name).equalsIgnoreCase("true");
  }

  /** The class names in {@code interceptor.classes}, in order. */
  public static List<String> interceptors(Map<String, ?> settings) {
    Object value = settings.get("interceptor.classes");
    Stream<?> items =
        value instanceof Collection<?> list ? list.stream() : Arrays.stream(text(value).split(","));
    return items.map(ClientSettings::text).filter(name -> !name.isEmpty()).toList();
  }

  /** Takes our settings, under their proper names. */
  public static boolean hasKeySource(Map<String, ?> ours) {
    return KEY_SOURCES.stream().anyMatch(name -> !text(ours, name).isEmpty());
  }

  /** A client's settings under those that were given in code, whose key source replaces theirs. */
  public static Map<String, Object> merge(Map<String, ?> client, Map<String, ?> inCode) {
    Map<String, Object> merged = new HashMap<>();
    // Kafka takes a call of get() to mean that the setting is in use, so only ours are read so.
    client.forEach(
        (name, value) -> merged.put(name, name.startsWith("s4.") ? client.get(name) : value));
    if (KEY_SOURCES.stream().anyMatch(inCode::containsKey)) {
      KEY_SOURCES.forEach(merged::remove);
      merged.keySet().removeIf(name -> name.startsWith(Definitions.KEY_PROVIDER_PREFIX));
    }
    merged.putAll(inCode);
    return merged;
  }
}
