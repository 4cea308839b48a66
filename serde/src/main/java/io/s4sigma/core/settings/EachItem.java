package io.s4sigma.core.settings;

import java.util.List;
import java.util.function.Predicate;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** Checks the items of a list. Kafka's own list validator differs from version to version. */
record EachItem(Predicate<String> valid, String shape, String fix) implements ConfigDef.Validator {
  @Override
  public void ensureValid(String name, @Nullable Object value) {
    if (!items(value).stream().allMatch(valid)) {
      throw new ConfigException(name, value, fix);
    }
  }

  /** Trimmed, and without the empty ones. */
  static List<String> items(@Nullable Object value) {
    return value instanceof List<?> items
        ? items.stream().map(ClientSettings::text).filter(item -> !item.isEmpty()).toList()
        : List.of();
  }

  @Override
  public String toString() {
    return shape;
  }
}
