package io.s4sigma.core.settings;

import java.util.List;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** Allows one of some words, in any case. Kafka's own validator would show them in capitals. */
record OneOf(List<String> words) implements ConfigDef.Validator {
  OneOf(String... words) {
    this(List.of(words));
  }

  @Override
  public void ensureValid(String name, @Nullable Object value) {
    if (words.stream().noneMatch(String.valueOf(value)::equalsIgnoreCase)) {
      throw new ConfigException(name, value, "Give " + String.join(" or ", words) + ".");
    }
  }

  @Override
  public String toString() {
    return words.toString();
  }
}
