package io.s4sigma.connect.internal.settings;

import static org.apache.kafka.common.config.ConfigDef.Importance.HIGH;
import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;
import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;

import io.s4sigma.connect.internal.settings.ConnectSettings.Role;
import io.s4sigma.connect.internal.worker.FailurePolicy;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.fields.sealing.FieldSettings;
import java.util.List;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.storage.Converter;
import org.apache.kafka.connect.storage.HeaderConverter;
import org.jspecify.annotations.Nullable;

/**
 * The plugin's settings: its own, and some of the serde's. docs/reference/settings.md has their
 * table.
 */
public final class ConnectDefinitions {
  public static final String CONVERTER = "s4.converter";
  static final String CONVERTER_PREFIX = CONVERTER + ".";
  static final String UNTYPED = Definitions.FIELDS + ".untyped";
  static final String ENCODING = "s4.encoding";

  static final List<String> SHARED =
      List.of(
          Definitions.KEYRING_PATH,
          Definitions.KEY,
          Definitions.KEYRING,
          Definitions.KEY_PROVIDER,
          Definitions.RELOAD_MS,
          Definitions.KMS_KEYS,
          Definitions.KMS_RECHECK_MS,
          Definitions.KMS_MAX_OUTAGE_MS,
          Definitions.WRAPPED_ERRORS,
          Definitions.PLAIN_TOPICS,
          Definitions.BIND,
          Definitions.HEADERS,
          Definitions.PERSON,
          Definitions.PERSON_STORE,
          Definitions.PERSON_STORE_USER,
          Definitions.PERSON_STORE_PASSWORD_FILE,
          Definitions.PERSON_RECHECK_MS,
          Definitions.TOPIC_ALIASES,
          Definitions.PLAINTEXT,
          Definitions.SCHEMA_PREFIX,
          Definitions.COMPRESSION);

  private ConnectDefinitions() {}

  /** Both transforms take the same settings, so that one block serves a source and its sinks. */
  static ConfigDef all(Role role) {
    Class<?> wrapped = role == Role.HEADERS ? HeaderConverter.class : Converter.class;
    ConfigDef settings =
        Definitions.only(SHARED)
            .define(
                CONVERTER,
                ConfigDef.Type.STRING,
                null,
                (setting, value) -> checkConverter(setting, value, wrapped),
                HIGH,
                "The converter between a whole value, a record key or a header and the bytes that are"
                    + " encrypted. It gets the settings under `s4.converter.`, without that prefix."
                    + " Without one, bytes or a string go in and bytes come out, but headers go through"
                    + " `SimpleHeaderConverter`.")
            .define(
                ENCODING,
                ConfigDef.Type.STRING,
                "auto",
                ConfigDef.CaseInsensitiveValidString.in("auto", "base64", "bytes"),
                MEDIUM,
                "Whether `S4Encrypt` makes a whole value Base64 text or bytes. `auto` means bytes in a"
                    + " source whose own `value.converter` is `ByteArrayConverter`, and otherwise"
                    + " text. `S4Decrypt` and `S4Converter` read either. On a plain topic, only with"
                    + " bytes does a value go through a transform's `s4.converter`.")
            .define(
                FailurePolicy.TOLERATED,
                ConfigDef.Type.LIST,
                null,
                LOW,
                "Records that a sink treats as bad ones where they would fail its task, by the names"
                    + " that its errors give, with commas between them.");
    return FieldSettings.define(
            settings, "Without it, the whole value is. For the transforms only.")
        .define(
            UNTYPED,
            ConfigDef.Type.STRING,
            "fail",
            ConfigDef.CaseInsensitiveValidString.in("fail", "allow"),
            ConfigDef.Importance.LOW,
            "What `S4Decrypt` does if a converter has dropped a field's type, so that a null would"
                + " get another type than a value. With `allow`, one table's schemas may be"
                + " incompatible with each other.");
  }

  private static void checkConverter(String setting, @Nullable Object value, Class<?> type) {
    if (value instanceof String name && !name.isEmpty()) {
      PluginLoader.load(setting, name, type);
    }
  }
}
