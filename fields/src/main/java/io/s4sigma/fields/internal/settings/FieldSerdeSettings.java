package io.s4sigma.fields.internal.settings;

import static org.apache.kafka.common.config.ConfigDef.Importance.HIGH;
import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;

import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.fields.internal.avro.AvroRewriter;
import io.s4sigma.fields.internal.json.JsonRewriter;
import io.s4sigma.fields.internal.json.JsonSettings;
import io.s4sigma.fields.internal.json.JsonSettings.Envelopes;
import io.s4sigma.fields.sealing.FieldSettings;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.CaseInsensitiveValidString;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** The field serde's settings, checked alone and against each other. */
public record FieldSerdeSettings(Settings serde, FieldSettings fields, List<String> tags) {
  private static final String DECIMAL_FORMAT = Definitions.FIELDS + ".decimal.format";
  private static final String ENVELOPE = Definitions.FIELDS + ".envelope";
  private static final boolean HAS_AVRO = hasAvro();

  /** A table in docs/reference/settings.md is made from this. */
  public static ConfigDef definition() {
    return FieldSettings.define(Definitions.all(), "Set this, `s4.fields.tags` or both.")
        .define(
            FieldSettings.TAGS,
            ConfigDef.Type.STRING,
            null,
            HIGH,
            "Picks the Avro fields that have one of these tags in `confluent:tags`. Separate them"
                + " with commas.")
        .define(
            ENVELOPE,
            ConfigDef.Type.STRING,
            "auto",
            CaseInsensitiveValidString.in("auto", "always", "never"),
            LOW,
            "Whether JSON values are in Connect's envelope. `auto` goes by each value's shape, and"
                + " refuses one in which the paths could be meant either way.")
        .define(
            DECIMAL_FORMAT,
            ConfigDef.Type.STRING,
            "base64",
            CaseInsensitiveValidString.in("base64", "numeric"),
            LOW,
            "How a field of Connect's type Decimal is written back into JSON. Set it as"
                + " `decimal.format` is set in `JsonConverter`.");
  }

  public static FieldSerdeSettings parse(Map<String, ?> client) {
    Settings serde = Settings.parse(client, definition(), List.of());
    List<String> tags =
        serde.value(FieldSettings.TAGS) instanceof String text
            ? text.replace(',', '\n')
                .lines()
                .map(String::strip)
                .filter(tag -> !tag.isEmpty())
                .toList()
            : List.of();
    FieldSettings fields = FieldSettings.of(serde);
    if (!fields.hasPaths() && tags.isEmpty()) {
      throw new ConfigException(
          "No field is named, so nothing would be encrypted. Set s4.fields or s4.fields.tags, or"
              + " use the classes of io.s4sigma.kafka for whole values.");
    } else if (!tags.isEmpty() && !HAS_AVRO) {
      throw new ConfigException(
          "s4.fields.tags is for Avro. Put org.apache.avro:avro on the class path, or name paths in"
              + " s4.fields.");
    } else if (serde.syncInterval() != 1 || serde.skipsUnsynchronized()) {
      throw new ConfigException(
          "Fields have no stream mode: each opens by itself. Remove s4.sync.interval and"
              + " s4.unsynchronized.");
    }
    return new FieldSerdeSettings(serde, fields, tags);
  }

  public JsonRewriter newJsonRewriter() {
    return new JsonRewriter(
        new JsonSettings(
            fields, Envelopes.valueOf(word(ENVELOPE)), word(DECIMAL_FORMAT).equals("NUMERIC")));
  }

  private String word(String setting) {
    return String.valueOf(serde.value(setting)).toUpperCase(Locale.ROOT);
  }

  /** Null without Avro's jar. */
  public @Nullable AvroRewriter newAvroRewriter() {
    return HAS_AVRO ? new AvroRewriter(fields, tags) : null;
  }

  private static boolean hasAvro() {
    try {
      Class.forName("org.apache.avro.Schema", false, FieldSerdeSettings.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }
}
