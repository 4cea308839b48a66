package io.s4sigma.connect.internal.settings;

import io.s4sigma.connect.internal.settings.ConnectSettings.Role;
import io.s4sigma.core.keys.KeyOrigin;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4KeyProvider;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.ConfigKey;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;

/**
 * The settings as a worker validates them. A validator sees one value, but a recommender sees them
 * all and has its ConfigException reported, so one of those checks them together.
 */
public final class SettingsValidation implements ConfigDef.Recommender {
  private final Role role;

  private SettingsValidation(Role role) {
    this.role = role;
  }

  public static ConfigDef definition(Role role) {
    ConfigDef definition = new ConfigDef();
    for (ConfigKey key : ConnectDefinitions.all(role).configKeys().values()) {
      // The worker would look for a CLASS with the connector's loader, which cannot see our folder.
      boolean provider = key.name.equals(Definitions.KEY_PROVIDER);
      definition.define(
          key.name,
          provider ? ConfigDef.Type.STRING : key.type,
          key.defaultValue,
          provider ? SettingsValidation::checkProvider : key.validator,
          key.importance,
          key.documentation,
          key.group,
          key.orderInGroup,
          key.width,
          key.displayName,
          key.dependents,
          key.name.equals(Definitions.KEYRING_PATH) ? new SettingsValidation(role) : null);
    }
    for (String credential : InlineSecrets.CREDENTIALS) {
      definition.define(
          credential,
          ConfigDef.Type.PASSWORD,
          null,
          ConfigDef.Importance.LOW,
          "A credential for the KMS, from a ConfigProvider. Prefer " + credential + ".file.");
    }
    return definition;
  }

  private static void checkProvider(String setting, @Nullable Object value) {
    if (value instanceof String name && !name.isEmpty()) {
      PluginLoader.load(setting, name, S4KeyProvider.class);
    }
  }

  @Override
  public List<Object> validValues(String name, Map<String, Object> parsed) {
    if (eachIsValid(parsed)) {
      // Back to text, so that an empty secret counts as unset here as it does in a task.
      Map<String, Object> given = new HashMap<>(parsed);
      given.replaceAll((key, value) -> value instanceof Password secret ? secret.value() : value);
      checkKeys(ConnectSettings.parse(given, role).serde());
    }
    return List.of();
  }

  /** A value that is wrong by itself is reported under its own name, and not again here. */
  private boolean eachIsValid(Map<String, Object> parsed) {
    try {
      for (ConfigKey key : definition(role).configKeys().values()) {
        if (key.validator != null) {
          key.validator.ensureValid(key.name, parsed.get(key.name));
        }
      }
      return true;
    } catch (ConfigException reportedElsewhere) {
      return false;
    }
  }

  /** Neither a provider nor a KMS is called, since the worker does not pass us their settings. */
  private void checkKeys(Settings settings) {
    KeyOrigin origin = KeyOrigin.of(settings);
    if (origin.kms() != null) {
      origin.checkLocked();
      return;
    }
    if (origin.setting().equals(Definitions.KEY_PROVIDER)) {
      return;
    }
    if (role == Role.ENCRYPT) {
      new Sealer(settings).close();
    } else {
      new Opener(settings).close();
    }
  }

  @Override
  public boolean visible(String name, Map<String, Object> parsed) {
    return true;
  }
}
