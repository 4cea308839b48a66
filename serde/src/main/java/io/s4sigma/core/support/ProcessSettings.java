package io.s4sigma.core.support;

import java.util.Locale;

/**
 * Settings of the JVM as a whole. They belong to whoever starts it, and not to whoever may give a
 * Connect worker a connector.
 */
public final class ProcessSettings {
  private ProcessSettings() {}

  /** For "a.b", the system property s4sigma.a.b, or else the variable S4_A_B, or else "". */
  public static String get(String name) {
    String value = System.getProperty(property(name), System.getenv(variable(name)));
    return value == null ? "" : value.strip();
  }

  /** Names the setting in a message. */
  public static String describe(String name) {
    return "the variable " + variable(name) + " or the system property " + property(name);
  }

  private static String property(String name) {
    return "s4sigma." + name;
  }

  private static String variable(String name) {
    return "S4_" + name.replace('.', '_').toUpperCase(Locale.ROOT);
  }
}
