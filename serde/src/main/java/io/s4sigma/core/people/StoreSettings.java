package io.s4sigma.core.people;

import static io.s4sigma.core.settings.Definitions.PERSON_RECHECK_MS;
import static io.s4sigma.core.settings.Definitions.PERSON_STORE;
import static io.s4sigma.core.settings.Definitions.PERSON_STORE_PASSWORD_FILE;
import static io.s4sigma.core.settings.Definitions.PERSON_STORE_USER;

import io.s4sigma.core.settings.Settings;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.config.ConfigException;

/**
 * Where a store of personal keys is. Clients with equal settings share its cache.
 *
 * @param user empty if none is set, and likewise {@code passwordFile}
 */
public record StoreSettings(String url, String user, String passwordFile, Duration recheck) {
  /** Throws a ConfigException if the settings name no store. */
  public static StoreSettings of(Settings settings) {
    if (!settings.hasPersonStore()) {
      throw new ConfigException(
          "Set " + PERSON_STORE + " to the URL of the store that 's4 people init' made.");
    }
    return new StoreSettings(
        text(settings, PERSON_STORE),
        text(settings, PERSON_STORE_USER),
        text(settings, PERSON_STORE_PASSWORD_FILE),
        Duration.ofMillis(settings.number(PERSON_RECHECK_MS)));
  }

  /** A store without a login. */
  public static StoreSettings of(String url) {
    return of(Settings.parse(Map.of(PERSON_STORE, url)));
  }

  private static String text(Settings settings, String name) {
    return Objects.toString(settings.value(name), "");
  }

  /** The URL without its options. */
  @Override
  public String toString() {
    return url.replaceFirst("[?].*", "");
  }
}
