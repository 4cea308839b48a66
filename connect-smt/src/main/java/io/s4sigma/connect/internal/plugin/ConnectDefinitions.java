package io.s4sigma.connect.internal.plugin;

import static org.apache.kafka.common.config.ConfigDef.Importance.HIGH;
import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;
import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;

import io.s4sigma.core.settings.Definitions;
import io.s4sigma.fields.paths.FieldTree;
import java.util.List;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.CaseInsensitiveValidString;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.storage.Converter;
import org.jspecify.annotations.Nullable;

/** The plugin's settings: its own, and some of the serde's. docs/connect.md is made from them. */
final class ConnectDefinitions {
  static final String CONVERTER = "s4.converter";
  static final String CONVERTER_PREFIX = CONVERTER + ".";
  static final String FIELDS = "s4.fields";
  static final String FIELDS_ABSENT = "s4.fields.absent";
  static final String FIELDS_ENCODING = "s4.fields.encoding";

  static final List<String> SHARED =
      List.of(
          Definitions.KEYRING_PATH,
          Definitions.KEY,
          Definitions.KEYRING,
          Definitions.KEY_PROVIDER,
          Definitions.RELOAD_MS,
          Definitions.WRAPPED_ERRORS,
          Definitions.BIND,
          Definitions.TOPIC_ALIASES,
          Definitions.PLAINTEXT,
          Definitions.SCHEMA_PREFIX,
          Definitions.COMPRESSION);

  private ConnectDefinitions() {}

  /** Both transforms take the same settings, so that one block serves a source and its sinks. */
  static ConfigDef all() {
    return Definitions.only(SHARED)
        .define(
            CONVERTER,
            ConfigDef.Type.STRING,
            null,
            ConnectDefinitions::checkConverter,
            HIGH,
            "The converter between a whole value and the bytes that are encrypted. It gets the"
                + " settings under `s4.converter.`, without that prefix. Without one, bytes or a"
                + " string go in and bytes come out.")
        .define(
            FIELDS,
            ConfigDef.Type.STRING,
            null,
            ConnectDefinitions::checkFields,
            HIGH,
            "The paths of the fields to encrypt or decrypt, separated by commas. Without it, the"
                + " whole value is. For the transforms only.")
        .define(
            FIELDS_ABSENT,
            ConfigDef.Type.STRING,
            "fail",
            CaseInsensitiveValidString.in("fail", "allow"),
            MEDIUM,
            "What happens to a record that lacks a named field. With `allow`, a misspelt path leaves"
                + " its field in the clear.")
        .define(
            FIELDS_ENCODING,
            ConfigDef.Type.STRING,
            "base64",
            CaseInsensitiveValidString.in("base64", "bytes"),
            LOW,
            "Whether an encrypted field is a Base64 string or bytes. Readers take either.");
  }

  private static void checkConverter(String setting, @Nullable Object value) {
    if (value instanceof String name && !name.isEmpty()) {
      PluginLoader.load(setting, name, Converter.class);
    }
  }

  private static void checkFields(String setting, @Nullable Object value) {
    try {
      if (value instanceof String paths
          && !paths.isEmpty()
          && FieldTree.parse(paths).children().isEmpty()) {
        throw new ConfigException(setting, value, "Name a field, or remove the setting.");
      }
    } catch (IllegalArgumentException e) {
      throw new ConfigException(setting, value, e.getMessage());
    }
  }
}
