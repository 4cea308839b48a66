package io.s4sigma.cli.client;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.ListOptions;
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

  /**
   * A new map of these settings, whose s4.kms.keys are the ones that count. {@code others} are in
   * use besides.
   */
  public Map<String, Object> addTo(Map<String, ?> settings, List<String> others) {
    List<String> flags = uris(uris, "--kms");
    Map<String, Object> all = new HashMap<>(settings);
    String usual = "";
    for (String name : settings.keySet()) {
      if (name.equalsIgnoreCase(Definitions.KMS_KEYS)) {
        all.remove(name);
        usual = ClientSettings.text(settings, name);
      }
    }
    usual = usual.isEmpty() ? System.getenv().getOrDefault("S4_KMS_KEYS", "") : usual;
    String named = isGiven() ? String.join(",", flags) : usual;
    for (String uri : ListOptions.split(List.of(usual))) {
      if (isGiven() && !uri.isEmpty() && !flags.contains(uri) && !others.contains(uri)) {
        dropOwnSettings(all, uri);
      }
    }
    if (!named.isEmpty()) {
      all.put(Definitions.KMS_KEYS, named);
    }
    return all;
  }

  /** A label for a key that is not in use counts as a typing error, unless --kms left it out. */
  private static void dropOwnSettings(Map<String, Object> settings, String uri) {
    for (String label : List.copyOf(settings.keySet())) {
      if (label.startsWith("s4.kms.for.") && ClientSettings.text(settings, label).equals(uri)) {
        settings.keySet().removeIf(name -> (name + ".").startsWith(label + "."));
      }
    }
  }

  /** An option's URIs. A variable that is not set must not cost a keyring a KMS key, or all. */
  public static List<String> uris(List<String> given, String option) {
    List<String> uris = ListOptions.split(given);
    if (uris.contains("")) {
      throw Failure.usage(option + " has an empty URI", "give the URI of a KMS key");
    }
    return uris;
  }
}
