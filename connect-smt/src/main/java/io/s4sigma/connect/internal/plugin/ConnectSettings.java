package io.s4sigma.connect.internal.plugin;

import static io.s4sigma.connect.internal.plugin.ConnectDefinitions.CONVERTER;
import static io.s4sigma.connect.internal.plugin.ConnectDefinitions.CONVERTER_PREFIX;
import static io.s4sigma.connect.internal.plugin.ConnectDefinitions.ENCODING;

import io.s4sigma.connect.internal.fields.FieldRewriter;
import io.s4sigma.connect.internal.worker.FailurePolicy;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.fields.sealing.FieldSettings;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** The settings of one transform or converter, checked alone and against each other. */
public record ConnectSettings(Settings serde) {
  /** Which of the three classes is being set up. */
  public enum Role {
    ENCRYPT,
    DECRYPT,
    CONVERT
  }

  private static final Set<String> STREAM_MODE =
      Set.of(Definitions.SYNC_INTERVAL, Definitions.UNSYNCHRONIZED, Definitions.LOOKBACK_RECORDS);

  static ConnectSettings parse(Map<String, ?> given, Role role) {
    ConfigDef definition = ConnectDefinitions.all();
    for (String name : given.keySet()) {
      checkName(name, definition);
    }
    ConnectSettings settings =
        new ConnectSettings(
            PluginLoader.as(
                PluginLoader.class,
                () -> Settings.parse(given, definition, List.of(CONVERTER_PREFIX))));
    InlineSecrets.check(settings.serde);
    settings.checkTogether(role);
    return settings;
  }

  private static void checkName(String name, ConfigDef definition) {
    if (STREAM_MODE.contains(name)) {
      throw new ConfigException(
          "Connect has no stream mode: it may retry or drop a record after it is encrypted, and a"
              + " transform cannot seek. Remove "
              + name
              + ".");
    } else if (name.equals(Definitions.FORGED_KEYS)) {
      throw new ConfigException(
          name + " is for consumers. Name a forged record in " + FailurePolicy.TOLERATED + ".");
    } else if (name.equals(FieldSettings.TAGS)) {
      throw new ConfigException(
          name + " is for the field serde, which sees Avro's schemas. Name paths in s4.fields.");
    } else if (definition.names().contains("s4." + name)) {
      throw new ConfigException("The setting " + name + " is called s4." + name + ". Rename it.");
    }
  }

  private void checkTogether(Role role) {
    boolean fields = named().hasPaths();
    refuse(
        serde.bindsKey(),
        "s4.bind cannot have key in Connect, where neither a transform nor a value's converter sees"
            + " the bytes of the record's key. Bind to topic alone.");
    refuse(
        fields && role == Role.CONVERT,
        "S4Converter encrypts whole values. For s4.fields, use the transforms S4Encrypt and"
            + " S4Decrypt.");
    refuse(
        fields && converter() != null,
        "s4.converter is for whole values, and encrypted fields need none. Remove it or s4.fields.");
    refuse(
        fields && serde.clearSchemaPrefix(),
        "s4.schema.prefix is for whole values. Remove it or s4.fields.");
    refuse(
        fields && !encoding().equals("auto"),
        "s4.encoding is for whole values. For fields, it is called s4.fields.encoding.");
    refuse(
        role == Role.CONVERT && encoding().equals("base64"),
        "S4Converter always writes bytes. Remove s4.encoding, or use the transform S4Encrypt.");
    refuse(
        converter() == null && !converterSettings().isEmpty(),
        "There are settings under s4.converter. but no converter. Name its class in s4.converter.");
  }

  private static void refuse(boolean wrong, String why) {
    if (wrong) {
      throw new ConfigException(why);
    }
  }

  @Nullable String converter() {
    return text(CONVERTER);
  }

  /** One of auto, base64 and bytes. */
  String encoding() {
    return String.valueOf(serde.value(ENCODING)).toLowerCase(Locale.ROOT);
  }

  Set<String> toleratedRecords() {
    return serde.value(FailurePolicy.TOLERATED) instanceof List<?> names
        ? names.stream().map(Settings::text).collect(Collectors.toUnmodifiableSet())
        : Set.of();
  }

  Map<String, Object> converterSettings() {
    return serde.withPrefix(CONVERTER_PREFIX);
  }

  /** A new rewriter of the named fields, or null if values are taken whole. */
  @Nullable FieldRewriter fields(FieldSettings named) {
    boolean untyped = "allow".equalsIgnoreCase(text(ConnectDefinitions.UNTYPED));
    return named.hasPaths() ? new FieldRewriter(named.paths(), named.allowAbsent(), untyped) : null;
  }

  FieldSettings named() {
    return FieldSettings.of(serde);
  }

  /** A form in a web console sends an empty value for a setting that was left alone. */
  private @Nullable String text(String name) {
    return serde.value(name) instanceof String text && !text.isEmpty() ? text : null;
  }
}
