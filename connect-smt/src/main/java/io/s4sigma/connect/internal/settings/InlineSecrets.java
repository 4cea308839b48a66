package io.s4sigma.connect.internal.settings;

import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.keyring.LockedParser;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.SecretMask;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.support.ProcessSettings;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;

/**
 * Keeps secrets out of a connector's settings, which a distributed worker stores on the brokers. A
 * plugin gets a ConfigProvider's values like any others, so only the worker can vouch for them.
 */
final class InlineSecrets {
  /** Those of our KMS adapters. A worker validates only the names that a plugin defines. */
  static final List<String> CREDENTIALS =
      List.of("s4.kms.vault.token", "s4.kms.vault.approle.secret.id", "s4.kms.pkcs11.pin");

  private static final String ALLOWED = "connect.inline.secrets";

  /** Also fits those under a label, and the usual names in other adapters and in key providers. */
  private static final Pattern CREDENTIAL =
      Pattern.compile(
          "(?i)(token|(^|[._-])pin|password|passphrase|secret([._-]?(id|key))?"
              + "|(api|access|private)[._-]?key)$");

  private InlineSecrets() {}

  /** Throws a ConfigException, which never quotes a value. */
  static void check(Settings settings) {
    if (ProcessSettings.get(ALLOWED).equalsIgnoreCase("allow")) {
      return;
    }
    if (settings.value(Definitions.KEY) != null) {
      throw refusal(Definitions.KEY, "Put the key into a keyring file, named in s4.keyring.path.");
    }
    Object keyring = settings.value(Definitions.KEYRING);
    if (keyring != null && !isLocked(Settings.text(keyring))) {
      throw refusal(
          Definitions.KEYRING, "Name a file in s4.keyring.path, or lock the keyring under a KMS.");
    }
    for (String prefix : Definitions.PLUGIN_PREFIXES) {
      settings
          .withPrefix(prefix)
          .forEach(
              (name, value) -> {
                if (isCredential(prefix + name) && !Settings.text(value).isEmpty()) {
                  throw refusal(prefix + name, "Keep it in a file on the worker, and name that.");
                }
              });
    }
  }

  /** {@code s4.kms.for.LABEL} is a URI, whatever its label. */
  private static boolean isCredential(String name) {
    return CREDENTIAL.matcher(name).find() && !name.matches("(?i)s4\\.kms\\.for\\.[^.]*");
  }

  private static boolean isLocked(String keyring) {
    try {
      return LockedParser.isLocked(keyring);
    } catch (KeyringException e) {
      return false;
    }
  }

  private static ConfigException refusal(String setting, String fix) {
    return new ConfigException(
        SecretMask.shown(setting)
            + " is a secret, and Connect stores a connector's settings on the brokers. "
            + fix
            + " If it comes from a ConfigProvider, start the worker with 'allow' in "
            + ProcessSettings.describe(ALLOWED)
            + ". If a worker has already stored it, replace the secret.");
  }
}
