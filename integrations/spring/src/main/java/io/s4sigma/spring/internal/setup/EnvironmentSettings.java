package io.s4sigma.spring.internal.setup;

import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.util.StringUtils;

/**
 * The {@code s4.} settings in Spring's environment, which every client gets unless it has its own.
 */
public final class EnvironmentSettings {
  /** The serde's settings whose work is done by Spring's own. */
  public static final List<String> NOT_FOR_SPRING =
      List.of(
          Definitions.SERIALIZER,
          Definitions.DESERIALIZER,
          Definitions.RECORD_KEY_SERIALIZER,
          Definitions.RECORD_KEY_DESERIALIZER);

  private static final List<String> KEY_SOURCES =
      List.of(
          Definitions.KEY, Definitions.KEYRING, Definitions.KEYRING_PATH, Definitions.KEY_PROVIDER);

  /** The tool's, the process's, and those that Kubernetes sets for a service called s4. */
  private static final Pattern OTHER_VARIABLES =
      Pattern.compile(
          "S4_(JAVA|OPTS|KMS_KEYS|KMS_ALLOWED_KEYS|PORT|(PKCS11|CONNECT|SERVICE|PORT)_.*)");

  private static final Pattern ITEM = Pattern.compile("(.*?)(?:\\[(\\d{1,9})])?", Pattern.DOTALL);

  private final Map<String, Object> settings = new HashMap<>();

  /** Throws a ConfigException for a wrong name or value. */
  public EnvironmentSettings(ConfigurableEnvironment environment) {
    for (PropertySource<?> source : environment.getPropertySources()) {
      if (source instanceof EnumerablePropertySource<?> listed) {
        read(listed)
            .forEach(
                (name, text) ->
                    settings.computeIfAbsent(
                        name, it -> guarded(it, environment.resolveRequiredPlaceholders(text))));
      }
    }
    for (String name : NOT_FOR_SPRING) {
      if (settings.containsKey(name)) {
        throw new ConfigException(
            name
                + " is not needed, as s4sigma wraps the serdes that Spring has. Remove it, and name"
                + " the class in a property such as spring.kafka.producer.value-serializer.");
      }
    }
    Settings.parseBesideFields(settings);
  }

  /** One source's, with a YAML list as text. A list replaces a whole one of a later source. */
  private static Map<String, String> read(EnumerablePropertySource<?> source) {
    Map<String, TreeMap<Integer, String>> items = new HashMap<>();
    for (String given : source.getPropertyNames()) {
      String name = settingName(given, source instanceof SystemEnvironmentPropertySource);
      Matcher item = ITEM.matcher(name == null ? "" : name);
      if (name != null && item.matches()) {
        int index = item.group(2) == null ? -1 : Integer.parseInt(item.group(2));
        items
            .computeIfAbsent(item.group(1), unused -> new TreeMap<>())
            .put(index, text(source.getProperty(given)));
      }
    }
    Map<String, String> found = new HashMap<>();
    items.forEach((name, values) -> found.put(name, String.join(",", values.values())));
    return found;
  }

  private static @Nullable String settingName(String given, boolean variable) {
    if (variable && given.startsWith("S4_")) {
      return OTHER_VARIABLES.matcher(given).matches()
          ? null
          : given.toLowerCase(Locale.ROOT).replace('_', '.');
    }
    return given.regionMatches(true, 0, "s4.", 0, 3) ? "s4." + given.substring(3) : null;
  }

  private static String text(@Nullable Object value) {
    if (value instanceof Collection<?> list) {
      return StringUtils.collectionToCommaDelimitedString(list);
    }
    return value == null ? "" : Settings.text(value);
  }

  /** A factory shows its settings to whoever asks, and so perhaps to a log. */
  private static Object guarded(String name, String value) {
    boolean key = name.equals(Definitions.KEY) || name.equals(Definitions.KEYRING);
    // Kafka looks for a ConfigProvider's variable only in text.
    return key && !value.isBlank() && !value.startsWith("${") ? new Password(value) : value;
  }

  static boolean hasKeySource(Map<String, ?> client) {
    return KEY_SOURCES.stream().anyMatch(name -> !ClientSettings.text(client, name).isEmpty());
  }

  /** Those that a client does not set itself. Its key source replaces any other. */
  public Map<String, Object> missingFrom(Map<String, ?> client) {
    Map<String, Object> missing = new HashMap<>(settings);
    missing.keySet().removeAll(client.keySet());
    if (hasKeySource(client)) {
      KEY_SOURCES.forEach(missing::remove);
      missing.keySet().removeIf(name -> name.startsWith(Definitions.KEY_PROVIDER_PREFIX));
    }
    return missing;
  }
}
