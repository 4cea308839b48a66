package io.s4sigma.core.people;

import io.s4sigma.core.settings.PersonSetting.Kind;
import io.s4sigma.core.settings.Settings;
import org.apache.kafka.common.config.ConfigException;

/** Refuses a writer whose records would not be erasable, although its settings suggest so. */
public final class WriterRules {
  /** For a writer that has a store. */
  public static final String NO_PERSON_SET =
      "s4.person.store is set, but s4.person is not, so nothing that this writes could be erased."
          + " Set s4.person to key, header:NAME or field:PATH, or to none if its records are no"
          + " person's.";

  private WriterRules() {}

  /** Throws a ConfigException unless a writer can work with these settings. */
  public static void check(Settings settings, boolean sealsFields) {
    if (settings.hasPersonStore() && settings.person().kind() == Kind.UNSET) {
      throw new ConfigException(NO_PERSON_SET);
    }
    checkSource(settings, sealsFields);
  }

  /** The same for half of a serde, which may never write to a topic. */
  public static void checkSource(Settings settings, boolean sealsFields) {
    if (settings.person().kind() == Kind.FIELD && !sealsFields) {
      throw new ConfigException(
          "s4.person names a field, but this writer seals values whole, and does not look into"
              + " them. Use key or header:NAME, or encrypt fields.");
    }
  }
}
