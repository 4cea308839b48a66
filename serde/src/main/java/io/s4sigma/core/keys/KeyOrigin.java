package io.s4sigma.core.keys;

import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.keyring.KeyringParser;
import io.s4sigma.core.keyring.LockedParser;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.kms.KmsKeys;
import io.s4sigma.core.kms.KmsSettings;
import io.s4sigma.core.kms.permits.KmsTiming;
import io.s4sigma.core.kms.permits.Permits;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.SecretMask;
import io.s4sigma.core.settings.Settings;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;

/** The settings that say where keys come from. Instances with equal ones share their keys. */
public record KeyOrigin(
    String setting,
    Object value,
    Map<String, Object> providerSettings,
    int reloadMs,
    boolean showErrors,
    @Nullable KmsSettings kms,
    KmsTiming kmsTiming) {

  private static final Duration LOAD_LIMIT = Duration.ofSeconds(30);

  /** Finds the one key source, or throws a ConfigException. */
  public static KeyOrigin of(Settings settings) {
    List<String> set =
        Stream.of(
                Definitions.KEY,
                Definitions.KEYRING_PATH,
                Definitions.KEYRING,
                Definitions.KEY_PROVIDER)
            .filter(name -> settings.value(name) != null)
            .toList();
    if (set.isEmpty()) {
      throw new ConfigException(
          "No key is set. Set s4.keyring.path to a file from 's4 keys new FILE', or s4.key to"
              + " S4K3- followed by the output of 'openssl rand -base64 32'. s4.keyring and s4.key.provider also work.");
    }
    if (set.size() > 1) {
      throw new ConfigException(
          "Keys come from one source. Keep one of " + String.join(", ", set) + ".");
    }
    String setting = set.get(0);
    boolean provider = setting.equals(Definitions.KEY_PROVIDER);
    Map<String, Object> providerSettings = settings.withPrefix(Definitions.KEY_PROVIDER_PREFIX);
    if (!provider && !providerSettings.isEmpty()) {
      throw new ConfigException(
          "There are settings under s4.key.provider. but no provider. Remove them, or name its"
              + " class in s4.key.provider in place of "
              + setting
              + ".");
    }
    KmsTiming kmsTiming = KmsTiming.of(settings);
    KmsSettings kms = KmsSettings.of(settings);
    if (kms != null && setting.equals(Definitions.KEY)) {
      throw new ConfigException(
          "With s4.kms.keys only a locked keyring is trusted, and s4.key is a bare key. Make one with"
              + " 's4 keys new FILE --import-key KEYFILE --kms URI', or remove s4.kms.keys.");
    }
    return new KeyOrigin(
        setting,
        Objects.requireNonNull(settings.value(setting)),
        Collections.unmodifiableMap(providerSettings),
        settings.number(Definitions.RELOAD_MS),
        provider && settings.showsErrors(),
        kms,
        kmsTiming);
  }

  /** Makes the source, without reading a file or calling a provider yet. */
  KeySource source(Meters meters) {
    if (kms == null && value instanceof Password inline) {
      Keyring keyring = inline(inline);
      meters.keyring(keyring);
      meters.reloaded();
      return () -> keyring;
    }
    KeyringLoader loader = loader();
    Permits permits = kms == null ? null : new Permits(kms, kmsTiming, meters);
    return new ReloadingKeys(
        loader, new LastGoodKeyring(loader, permits, meters, LOAD_LIMIT), reloadMs);
  }

  private KeyringLoader loader() {
    if (value instanceof Password inline) {
      return new InlineKeyring(inline);
    }
    return value instanceof Class<?> type
        ? new ProviderLoader(type, providerSettings, showErrors)
        : new KeyringFile(path(), toString());
  }

  /** Checks a KMS's adapters and its keyring, with no call of a KMS or a provider. */
  public void checkLocked() {
    KmsSettings named = Objects.requireNonNull(kms);
    KmsKeys.requireAdapters(named);
    // Only a provider has anything to close, and it is not opened.
    KeyringLoader loader = loader();
    try {
      if (!loader.remote()) {
        KmsKeys.usable(LockedParser.parse(loader.load()), named.uris());
      }
    } catch (KeyringException e) {
      throw loader.unusable(e);
    }
  }

  private Keyring inline(Password text) {
    boolean single = setting.equals(Definitions.KEY);
    try {
      return single ? Keyring.of(singleKey(text)) : KeyringParser.parse(text.value());
    } catch (KeyringException e) {
      throw new ConfigException(
          single
              ? "s4.key "
                  + e.getMessage()
                  + ". A new key is S4K3- followed by 32 random bytes in Base64, as from"
                  + " 'openssl rand -base64 32'. An old one must keep the prefix that it had."
              : "Cannot use the keyring in s4.keyring. " + e.getMessage());
    }
  }

  private static Secret singleKey(Password text) {
    Secret key = Secret.parse(text.value());
    if (key.needsDictionary()) {
      throw new ConfigException(
          "s4.key starts with "
              + key.prefix()
              + ", so a dictionary is part of it, and only a keyring can hold that."
              + " Use s4.keyring.path or s4.keyring instead.");
    }
    return key;
  }

  private Path path() {
    try {
      return Path.of(value.toString()).toAbsolutePath();
    } catch (InvalidPathException e) {
      throw new ConfigException(
          "s4.keyring.path is not a path ("
              + e.getReason()
              + "). In a properties file, write / for \\.");
    }
  }

  /** Names the source in metrics and messages, with nothing secret. */
  @Override
  public String toString() {
    if (value instanceof Password inline) {
      return setting.equals(Definitions.KEY)
          ? "key-" + inline(inline).entries().get(0).key()
          : setting;
    }
    if (value instanceof Class<?> type) {
      return type.getName();
    }
    String shown = SecretMask.shown(value.toString());
    return shown.equals(value) ? path().toString() : shown;
  }
}
