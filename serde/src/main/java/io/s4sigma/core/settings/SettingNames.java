package io.s4sigma.core.settings;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;

/** Tells our settings from the others, and the right names from the misspelt. */
public final class SettingNames {
  /** A byte-order mark, also as it looks after Properties has read it as Latin-1. */
  private static final Pattern MARK = Pattern.compile("^(\uFEFF|\u00EF\u00BB\u00BF)+");

  private static final Pattern OURS = Pattern.compile("s4[._-].*", Pattern.CASE_INSENSITIVE);

  private SettingNames() {}

  /** The settings that are not ours. Ours under a prefix, as in Streams, are left out too. */
  public static Map<String, Object> others(Map<String, ?> settings) {
    Map<String, Object> others = new HashMap<>();
    settings.forEach(
        (name, value) -> {
          if (!isOurs(name) && !name.contains(".s4.")) {
            others.put(name, value);
          }
        });
    return others;
  }

  /**
   * For an interceptor, those of our settings that a serde passed as an instance is never shown. It
   * has its own wrapped serde, whatever they name.
   */
  public static Map<String, Object> asked(Map<String, ?> settings) {
    Map<String, Object> ours = ours(settings, Definitions.all().names(), List.of("s4."));
    ours.keySet().removeAll(List.of(Definitions.SERIALIZER, Definitions.DESERIALIZER));
    return ours;
  }

  /**
   * Our settings, under their proper names and with their text trimmed.
   *
   * @param prefixes under which any name is allowed
   * @throws ConfigException if one of them is not known
   */
  public static Map<String, Object> ours(
      Map<String, ?> settings, Collection<String> known, Collection<String> prefixes) {
    Map<String, Object> ours = new HashMap<>();
    for (String given : settings.keySet()) {
      // Properties takes a mark before an indented line for the name, and the line for its value.
      if (clean(given).isEmpty() && isOurs(String.valueOf(settings.get(given)))) {
        throw new ConfigException(
            "A byte-order mark and a space hide an s4 setting. Remove them from the start of its line.");
      }
      // Kafka takes a call of get() to mean that the setting is in use.
      Object value = isOurs(given) ? settings.get(given) : null;
      if (value == null) {
        continue;
      }
      String name = clean(given);
      String lower = name.toLowerCase(Locale.ROOT);
      String prefix = prefixes.stream().filter(lower::startsWith).findFirst().orElse(null);
      if (known.contains(lower)) {
        if (ours.put(lower, value instanceof String text ? clean(text) : value) != null) {
          throw new ConfigException(lower + " is set twice, in two spellings. Remove one.");
        }
      } else if (prefix != null) {
        ours.put(prefix + name.substring(prefix.length()), value);
      } else {
        throw unknown(name, known);
      }
    }
    return ours;
  }

  private static boolean isOurs(String name) {
    return OURS.matcher(clean(name)).matches();
  }

  private static String clean(String text) {
    return MARK.matcher(text).replaceFirst("").strip();
  }

  /** The error for a name that is none of these. */
  public static ConfigException unknown(String name, Collection<String> known) {
    if (name.startsWith("s4.converter") && !known.contains("s4.converter")) {
      return new ConfigException(
          SecretMask.shown(name) + " is a setting of the Connect plugin alone. Remove it.");
    }
    if (name.startsWith(Definitions.FIELDS) && !known.contains(Definitions.FIELDS)) {
      return new ConfigException(
          SecretMask.shown(name)
              + " is for encrypted fields, and this takes values whole. Remove it, or use the"
              + " classes of io.s4sigma.fields or the Connect transforms.");
    }
    String start = name.substring(0, Math.min(name.length(), 64)).toLowerCase(Locale.ROOT);
    String nearest =
        known.stream().min(Comparator.comparingInt(other -> distance(start, other))).orElseThrow();
    return new ConfigException(
        "There is no setting " + SecretMask.shown(name) + " here. Did you mean " + nearest + "?");
  }

  /** Levenshtein's distance. */
  private static int distance(String from, String to) {
    int[] row = new int[to.length() + 1];
    for (int j = 0; j < row.length; j++) {
      row[j] = j;
    }
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j < row.length; j++) {
        int changed = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(changed, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
