package io.s4sigma.connect.internal.settings;

import static io.s4sigma.connect.internal.settings.ConnectDefinitions.CONVERTER;
import static io.s4sigma.connect.internal.settings.ConnectDefinitions.CONVERTER_PREFIX;
import static io.s4sigma.connect.internal.settings.ConnectDefinitions.ENCODING;

import io.s4sigma.connect.internal.fields.FieldRewriter;
import io.s4sigma.connect.internal.hiding.KeyRequirement;
import io.s4sigma.connect.internal.people.PersonRules;
import io.s4sigma.connect.internal.worker.FailurePolicy;
import io.s4sigma.connect.internal.worker.Neighbours;
import io.s4sigma.core.people.WriterRules;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.fields.sealing.FieldSettings;
import io.s4sigma.fields.sealing.PersonField;
import java.util.HashMap;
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
  /** What is being set up: one of the transforms, or a converter for one part of a record. */
  public enum Role {
    ENCRYPT,
    DECRYPT,
    VALUES,
    KEYS,
    HEADERS
  }

  private static final Set<String> STREAM_MODE =
      Set.of(Definitions.SYNC_INTERVAL, Definitions.UNSYNCHRONIZED, Definitions.LOOKBACK_RECORDS);

  /** In a task. Headers are bound as the connector's values are, unless they have their own say. */
  public static ConnectSettings parse(Map<String, ?> given, Role role, Neighbours neighbours) {
    refuse(
        neighbours.lacksHeaderConverter(),
        "The connector has settings under header.converter.s4., which nothing would heed. Set"
            + " header.converter=io.s4sigma.connect.S4HeaderConverter.");
    if (role != Role.KEYS && role != Role.HEADERS) {
      ConnectSettings settings = parse(given, role);
      if (role == Role.ENCRYPT || (role == Role.VALUES && !neighbours.isSink())) {
        PersonRules.checkResealing(settings.serde, neighbours);
      }
      return settings;
    }
    refuse(
        neighbours.isWorkersOwn(),
        "As the worker's own key or header converter, this one could not see whether a connector"
            + " keeps its record keys secret. Name it in each connector.");
    String doubt = neighbours.doubtAboutKeys();
    refuse(
        role == Role.HEADERS && neighbours.areKnown() && doubt != null,
        "S4HeaderConverter needs our key converter. " + doubt + KeyRequirement.USE_KEY_CONVERTER);
    Map<String, Object> all = new HashMap<>(given);
    all.putIfAbsent(Definitions.BIND, neighbours.valueBinding());
    ConnectSettings settings = parse(all, role);
    if (role == Role.HEADERS) {
      PersonRules.checkHeaderConverter(settings.serde, neighbours);
    }
    return settings;
  }

  static ConnectSettings parse(Map<String, ?> given, Role role) {
    ConfigDef definition = ConnectDefinitions.all(role);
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
        "s4.bind cannot have key in Connect, where neither a transform nor a header's converter sees"
            + " the bytes of the record's key. Bind to topic alone.");
    boolean converts = role != Role.ENCRYPT && role != Role.DECRYPT;
    refuse(
        fields && converts,
        "A converter takes its data whole. For s4.fields, use the transforms S4Encrypt and"
            + " S4Decrypt.");
    refuse(
        role != Role.HEADERS && !serde.headers().isEmpty(),
        "Only a header converter sees the stored headers. Set"
            + " header.converter=io.s4sigma.connect.S4HeaderConverter, and move this setting to"
            + " header.converter.s4.headers.");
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
        converts && encoding().equals("base64"),
        "A converter always writes bytes. Remove s4.encoding, or use the transform S4Encrypt.");
    refuse(
        converter() == null && !converterSettings().isEmpty(),
        "There are settings under s4.converter. but no converter. Name its class in s4.converter.");
    if (role == Role.ENCRYPT) {
      WriterRules.check(serde, fields);
      var unused = PersonField.of(serde);
    } else if (role == Role.HEADERS) {
      PersonRules.checkHeaderConverter(serde);
    } else if (converts) {
      PersonRules.checkConverter(serde);
    }
  }

  private static void refuse(boolean wrong, String why) {
    if (wrong) {
      throw new ConfigException(why);
    }
  }

  public @Nullable String converter() {
    return text(CONVERTER);
  }

  /** One of auto, base64 and bytes. */
  public String encoding() {
    return String.valueOf(serde.value(ENCODING)).toLowerCase(Locale.ROOT);
  }

  public Set<String> toleratedRecords() {
    return serde.value(FailurePolicy.TOLERATED) instanceof List<?> names
        ? names.stream().map(Settings::text).collect(Collectors.toUnmodifiableSet())
        : Set.of();
  }

  public Map<String, Object> converterSettings() {
    return serde.withPrefix(CONVERTER_PREFIX);
  }

  /** A new rewriter of the named fields, or null if values are taken whole. */
  public @Nullable FieldRewriter fields(FieldSettings named) {
    boolean untyped = "allow".equalsIgnoreCase(text(ConnectDefinitions.UNTYPED));
    return named.hasPaths() ? new FieldRewriter(named.paths(), named.allowAbsent(), untyped) : null;
  }

  public FieldSettings named() {
    return FieldSettings.of(serde);
  }

  /** A form in a web console sends an empty value for a setting that was left alone. */
  private @Nullable String text(String name) {
    return serde.value(name) instanceof String text && !text.isEmpty() ? text : null;
  }
}
