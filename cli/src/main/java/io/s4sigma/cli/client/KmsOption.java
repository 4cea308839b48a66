package io.s4sigma.cli.client;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Option;

/** Names the KMS keys that the tool may contact. */
public final class KmsOption {
  @Option(
      names = "--kms",
      paramLabel = "URI",
      description =
          "A KMS key of a locked keyring; may be repeated. It replaces s4.kms.keys in"
              + " --command-config, which replaces the variable S4_KMS_KEYS.")
  private List<String> uris = new ArrayList<>();

  public boolean isGiven() {
    return !uris.isEmpty();
  }

  /** A new map of these settings, whose s4.kms.keys are the ones that count. */
  public Map<String, Object> addTo(Map<String, ?> settings) {
    requireNotBlank(uris, "--kms");
    Map<String, Object> all = new HashMap<>(settings);
    String named = String.join(",", uris);
    for (String name : settings.keySet()) {
      if (name.equalsIgnoreCase(Definitions.KMS_KEYS)) {
        all.remove(name);
        named = named.isEmpty() ? ClientSettings.text(settings, name) : named;
      }
    }
    named = named.isEmpty() ? System.getenv().getOrDefault("S4_KMS_KEYS", "") : named;
    if (!named.isEmpty()) {
      all.put(Definitions.KMS_KEYS, named);
    }
    return all;
  }

  /** A variable that is not set must not get a keyring written in the clear. */
  public static void requireNotBlank(List<String> uris, String option) {
    if (uris.stream().anyMatch(uri -> uri.matches("[\\s,]*"))) {
      throw Failure.usage(option + " is empty", "give the URI of a KMS key");
    }
  }
}
