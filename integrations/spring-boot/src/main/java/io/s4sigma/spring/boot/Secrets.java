package io.s4sigma.spring.boot;

import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The properties whose values Actuator must not show, even where it is told to show values. */
final class Secrets {
  /** Also under a prefix, as in spring.kafka.properties. A provider's settings may be anything. */
  private static final Pattern NAMES =
      Pattern.compile(
          "(.*\\.)?s4\\.(key|keyring|key\\.provider\\..+|(kms\\..*|pkcs11\\.)(token|secret\\.id|pin))");

  private static final Pattern KEYS =
      Pattern.compile("s4-keyring\\s|(?i:S4K(?:\\dD?|R)-)[A-Za-z0-9+/]{20}");

  private Secrets() {}

  /** The value counts too, since a placeholder may take ours from a property of any name. */
  static boolean isOne(String name, @Nullable Object value) {
    String dotted = name.toLowerCase(Locale.ROOT).replaceAll("[_\\[]", ".").replace("]", "");
    return NAMES.matcher(dotted).matches()
        || (value instanceof String text && KEYS.matcher(text).find());
  }
}
