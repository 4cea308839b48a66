package io.s4sigma.fields.sealing;

import static org.apache.kafka.common.config.ConfigDef.Importance.HIGH;
import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;
import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;

import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.fields.paths.FieldTree;
import java.util.Objects;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.CaseInsensitiveValidString;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** The settings that Connect's transforms and the field serde have in common. */
public record FieldSettings(FieldTree paths, boolean allowAbsent, boolean base64) {
  public static final String TAGS = Definitions.FIELDS + ".tags";
  private static final String ABSENT = Definitions.FIELDS + ".absent";
  private static final String ENCODING = Definitions.FIELDS + ".encoding";

  /** Adds them to a definition. {@code withoutPaths} tells what no paths mean there. */
  public static ConfigDef define(ConfigDef settings, String withoutPaths) {
    return settings
        .define(
            Definitions.FIELDS,
            ConfigDef.Type.STRING,
            null,
            FieldSettings::checkPaths,
            HIGH,
            "The paths of the fields to encrypt or decrypt, separated by commas. " + withoutPaths)
        .define(
            ABSENT,
            ConfigDef.Type.STRING,
            "fail",
            CaseInsensitiveValidString.in("fail", "allow"),
            MEDIUM,
            "What happens to a record that lacks a named field. With `allow`, a misspelt path leaves"
                + " its field in the clear.")
        .define(
            ENCODING,
            ConfigDef.Type.STRING,
            "base64",
            CaseInsensitiveValidString.in("base64", "bytes"),
            LOW,
            "Whether an encrypted field is a Base64 string or bytes. Readers take either.");
  }

  public static FieldSettings of(Settings settings) {
    return new FieldSettings(
        FieldTree.parse(Objects.toString(settings.value(Definitions.FIELDS), "")),
        "allow".equalsIgnoreCase((String) settings.value(ABSENT)),
        "base64".equalsIgnoreCase((String) settings.value(ENCODING)));
  }

  public boolean hasPaths() {
    return !paths.children().isEmpty();
  }

  private static void checkPaths(String setting, @Nullable Object value) {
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
