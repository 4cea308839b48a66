package io.s4sigma.cli.client;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.settings.Definitions;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Names the store of personal keys, and its login. */
public final class StoreOptions {
  @Option(
      names = "--store",
      paramLabel = "URL",
      description =
          "The store of personal keys: jdbc:sqlite:PATH or jdbc:postgresql://HOST/DATABASE. It"
              + " replaces s4.person.store in --command-config.")
  private @Nullable String url;

  @Option(names = "--store-user", paramLabel = "NAME", description = "The store's user.")
  private @Nullable String user;

  @Option(
      names = "--store-password-file",
      paramLabel = "FILE",
      description = "A file with that user's password.")
  private @Nullable String passwordFile;

  /** Puts the flags among a client's settings. */
  public void configure(Map<String, Object> settings) {
    replace(settings, Definitions.PERSON_STORE, "--store", url);
    replace(settings, Definitions.PERSON_STORE_USER, "--store-user", user);
    replace(
        settings, Definitions.PERSON_STORE_PASSWORD_FILE, "--store-password-file", passwordFile);
  }

  private static void replace(
      Map<String, Object> settings, String name, String option, @Nullable String value) {
    if (value == null) {
      return;
    }
    if (value.isBlank()) {
      // An unset variable in a script would count as no setting.
      throw Failure.usage(option + " is empty", "give it a value, or leave it out");
    }
    settings.keySet().removeIf(name::equalsIgnoreCase);
    settings.put(name, value);
  }
}
