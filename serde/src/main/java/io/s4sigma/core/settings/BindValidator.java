package io.s4sigma.core.settings;

import java.util.List;
import java.util.Locale;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** Checks and reads {@code s4.bind}. */
final class BindValidator implements ConfigDef.Validator {
  @Override
  public void ensureValid(String name, @Nullable Object value) {
    List<String> words = words(value);
    if (!List.of("topic", "key").containsAll(words) && !words.equals(List.of("none"))) {
      throw new ConfigException(
          name, value, "Give topic, key or topic,key, or else none, or leave it empty.");
    }
  }

  static List<String> words(@Nullable Object value) {
    return EachItem.items(value).stream().map(word -> word.toLowerCase(Locale.ROOT)).toList();
  }

  @Override
  public String toString() {
    return "any of [topic, key, none]";
  }
}
