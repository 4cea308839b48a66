package io.s4sigma.cli.client;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Option;

/** Whether a command works on named fields, or on whole values. */
public final class FieldOptions {
  @Option(
      names = "--field",
      paramLabel = "PATH",
      description =
          "Values are not encrypted whole, and this field is. Repeat it for each. It replaces"
              + " s4.fields in --command-config.")
  private List<String> paths = new ArrayList<>();

  /** Puts the flags among a client's settings, and returns whether those now speak of fields. */
  public boolean configure(Map<String, Object> settings) {
    if (!paths.isEmpty()) {
      if (paths.stream().anyMatch(String::isBlank)) {
        // An unset variable in a script would leave its field in the clear.
        throw Failure.usage("a --field is empty", "name the field's path");
      }
      settings.put(Definitions.FIELDS, String.join(",", paths));
    }
    return !Settings.parseBesideFields(settings).withPrefix(Definitions.FIELDS).isEmpty();
  }
}
