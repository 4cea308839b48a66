package io.s4sigma.core.settings;

import java.util.Locale;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * The value of {@code s4.person}: where a writer finds whose record it has.
 *
 * @param argument the header's name or the field's path, and otherwise empty
 */
public record PersonSetting(Kind kind, String argument) {
  /** The places, and the two ways to have none. */
  public enum Kind {
    UNSET,
    NONE,
    KEY,
    HEADER,
    FIELD
  }

  static PersonSetting parse(@Nullable Object value) {
    if (value == null) {
      return new PersonSetting(Kind.UNSET, "");
    }
    String[] parts = value.toString().split(":", 2);
    String word = parts[0].strip().toLowerCase(Locale.ROOT);
    String argument = parts.length == 1 ? "" : parts[1].strip();
    if (parts.length == 1 && (word.equals("key") || word.equals("none"))) {
      return new PersonSetting(word.equals("key") ? Kind.KEY : Kind.NONE, "");
    }
    if (!argument.isEmpty() && (word.equals("header") || word.equals("field"))) {
      return new PersonSetting(word.equals("header") ? Kind.HEADER : Kind.FIELD, argument);
    }
    // The value is hidden, as it may be somebody's name.
    throw new ConfigException(
        Definitions.PERSON,
        "(not shown)",
        "Say where each record names its person: key, header:NAME or field:PATH. Or give none.");
  }

  /** Whether records are sealed under personal keys. */
  public boolean namesOne() {
    return kind != Kind.UNSET && kind != Kind.NONE;
  }
}
