package io.s4sigma.core.kms;

import static io.s4sigma.core.kms.adapter.AdapterSettings.ALLOWED_KEYS;
import static io.s4sigma.core.settings.Definitions.KMS_KEYS;
import static io.s4sigma.core.settings.Definitions.KMS_PREFIX;
import static io.s4sigma.core.settings.Definitions.KMS_RECHECK_MS;

import io.s4sigma.core.keyring.KmsUri;
import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.support.ProcessSettings;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * The KMS keys that a client may use, and its credentials. Clients with equal ones share their
 * calls.
 *
 * @param forAdapters the other settings under {@code s4.kms.}, without that prefix
 */
public record KmsSettings(List<String> uris, Map<String, String> forAdapters) {
  /** {@code for.LABEL} names a URI, and {@code for.LABEL.*} are the settings of that key alone. */
  private static final String FOR = "for.";

  /** Null if no KMS key is named. Throws a ConfigException. */
  public static @Nullable KmsSettings of(Settings settings) {
    Map<String, String> given = new HashMap<>();
    settings
        .withPrefix(KMS_PREFIX)
        .forEach((name, value) -> given.put(name.toLowerCase(Locale.ROOT), Settings.text(value)));
    given.values().removeIf(String::isEmpty);
    given.keySet().forEach(name -> checkName(name, given));
    List<String> uris = settings.kmsKeys();
    if (!uris.isEmpty()) {
      checkUris(uris);
      KmsSettings checked = new KmsSettings(uris, Map.copyOf(given));
      checked.requireLabelsInUse();
      return checked;
    }
    if (!given.isEmpty()) {
      throw new ConfigException(
          "There are settings under s4.kms. but no KMS key. Name its URI in s4.kms.keys, or remove"
              + " them.");
    }
    return null;
  }

  private static void checkName(String name, Map<String, String> given) {
    if (!name.contains(".") || name.startsWith("recheck.")) {
      throw SettingNames.unknown(KMS_PREFIX + name, List.of(KMS_KEYS, KMS_RECHECK_MS));
    }
    if (name.startsWith(FOR)) {
      int dot = name.indexOf('.', FOR.length());
      String label = dot < 0 ? name : name.substring(0, dot);
      if (!KmsUri.isValid(given.getOrDefault(label, ""))) {
        throw new ConfigException(
            "Set "
                + KMS_PREFIX
                + label
                + " to the URI of the key that the settings under it serve.");
      }
    }
  }

  /** No error quotes a wrong URI, which may be a token. */
  private static void checkUris(List<String> uris) {
    if (uris.size() > KmsUri.MAX_COUNT) {
      throw new ConfigException("Name at most " + KmsUri.MAX_COUNT + " KMS keys.");
    }
    String allowed = ProcessSettings.get(ALLOWED_KEYS);
    for (String uri : uris) {
      if (!KmsUri.isValid(uri)) {
        throw new ConfigException(
            "KMS key number " + (uris.indexOf(uri) + 1) + " is not a URI. " + KmsUri.RULE);
      }
      if (!allowed.isEmpty()
          && Stream.of(allowed.split(",")).map(String::strip).noneMatch(uri::equals)) {
        throw new ConfigException(
            "This process may not use the KMS key "
                + uri
                + ". Whoever runs it lists those that it may in "
                + ProcessSettings.describe(ALLOWED_KEYS)
                + ".");
      }
    }
  }

  /** Refuses settings that are for none of these adapters. */
  void requireKnown(Collection<String> adapters) {
    for (String name : forAdapters.keySet()) {
      if (!name.startsWith(FOR) && !adapters.contains(name.substring(0, name.indexOf('.')))) {
        throw SettingNames.unknown(
            KMS_PREFIX + name,
            adapters.stream()
                .map(a -> KMS_PREFIX + a + name.substring(name.indexOf('.')))
                .toList());
      }
    }
  }

  /** If a label's URI is mistyped, the key that was meant would get another's credentials. */
  private void requireLabelsInUse() {
    for (String label : labels().toList()) {
      if (!uris.contains(forAdapters.get(label))) {
        throw new ConfigException(
            KMS_PREFIX
                + label
                + " names none of the KMS keys in use. Correct its URI, or remove it.");
      }
    }
  }

  private Stream<String> labels() {
    return forAdapters.keySet().stream()
        .filter(name -> name.startsWith(FOR) && name.lastIndexOf('.') < FOR.length());
  }

  /** A key's own settings replace all of its service's, so that no token goes to two servers. */
  Map<String, String> forKey(String uri, String adapter) {
    List<String> own = labels().filter(name -> uri.equals(forAdapters.get(name))).toList();
    if (own.size() > 1) {
      throw new ConfigException("Two labels under s4.kms.for. name " + uri + ". Keep one.");
    }
    String prefix = (own.isEmpty() ? adapter : own.get(0)) + ".";
    Map<String, String> found = new HashMap<>();
    forAdapters.forEach(
        (name, value) -> {
          if (name.startsWith(prefix)) {
            found.put(name.substring(prefix.length()), value);
          }
        });
    return Map.copyOf(found);
  }

  @Override
  public String toString() {
    return uris.toString();
  }
}
