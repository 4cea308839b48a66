package io.s4sigma.cli.client;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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
    requireNotBlank(uris, "--kms");
    Map<String, Object> all = new HashMap<>(settings);
    String usual = "";
    for (String name : settings.keySet()) {
      if (name.equalsIgnoreCase(Definitions.KMS_KEYS)) {
        all.remove(name);
        usual = ClientSettings.text(settings, name);
      }
    }
    usual = usual.isEmpty() ? System.getenv().getOrDefault("S4_KMS_KEYS", "") : usual;
    String named = isGiven() ? String.join(",", uris) : usual;
    for (String uri : split(usual)) {
      if (!split(named).contains(uri) && !others.contains(uri)) {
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

  /** The URIs between commas. */
  public static List<String> split(String uris) {
    return Stream.of(uris.split(","))
        .map(String::strip)
        .filter(uri -> !uri.isEmpty())
        .distinct()
        .toList();
  }

  /** A variable that is not set must not get a keyring written in the clear. */
  public static void requireNotBlank(List<String> uris, String option) {
    if (uris.stream().anyMatch(uri -> uri.matches("[\\s,]*"))) {
      throw Failure.usage(option + " is empty", "give the URI of a KMS key");
    }
  }
}
