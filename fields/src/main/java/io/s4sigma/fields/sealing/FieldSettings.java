package io.s4sigma.fields.sealing;

import static org.apache.kafka.common.config.ConfigDef.Importance.HIGH;
import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;
import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;

import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.fields.paths.FieldAliases;
import io.s4sigma.fields.paths.FieldTree;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.CaseInsensitiveValidString;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * The settings that Connect's transforms and the field serde have in common.
 *
 * @param sealed what a reader may leave sealed, or null if it may leave anything
 */
public record FieldSettings(
    FieldTree paths,
    @Nullable FieldTree sealed,
    FieldAliases aliases,
    boolean allowAbsent,
    boolean allowInRecordKey,
    boolean base64) {
  public static final String IN_RECORD_KEY = Definitions.FIELDS + ".in.record.key";
  private static final String SEALED = Definitions.FIELDS + ".sealed";
  private static final String ALIASES = Definitions.FIELDS + ".aliases";
  public static final String TAGS = Definitions.FIELDS + ".tags";
  private static final String ABSENT = Definitions.FIELDS + ".absent";
  private static final String ENCODING = Definitions.FIELDS + ".encoding";

  /** What one instance's producers need not agree on. */
  public static final Set<String> NOT_FOR_WRITERS =
      with(Definitions.NOT_FOR_WRITERS, SEALED, ALIASES);

  /** The same for consumers. */
  public static final Set<String> NOT_FOR_READERS =
      with(Definitions.NOT_FOR_READERS, IN_RECORD_KEY);

  private static Set<String> with(Set<String> names, String... more) {
    return Set.copyOf(Stream.concat(names.stream(), Stream.of(more)).toList());
  }

  /** Adds them to a definition. {@code withoutPaths} tells what no paths mean there. */
  public static ConfigDef define(ConfigDef settings, String withoutPaths) {
    return settings
        .define(
            Definitions.FIELDS,
            ConfigDef.Type.STRING,
            null,
            (name, value) -> check(name, value, FieldSettings::requirePaths),
            HIGH,
            "The paths of the fields to encrypt or decrypt, separated by commas. " + withoutPaths)
        .define(
            SEALED,
            ConfigDef.Type.STRING,
            null,
            (name, value) -> check(name, value, FieldSettings::sealed),
            MEDIUM,
            "The paths that a reader leaves as they are, encrypted or not, or `*` for all that it"
                + " does not name. It refuses a record with any other encrypted field.")
        .define(
            ALIASES,
            ConfigDef.Type.STRING,
            null,
            (name, value) -> check(name, value, FieldAliases::new),
            LOW,
            "Tells a reader the path that a renamed field, or its parent, had when it was"
                + " encrypted, as in `card_no=card-no`.")
        .define(
            IN_RECORD_KEY,
            ConfigDef.Type.STRING,
            "fail",
            CaseInsensitiveValidString.in("fail", "allow"),
            LOW,
            "What a writer does if the record key repeats a named field. With `allow`, it is stored"
                + " there in the clear.")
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
    FieldTree paths = FieldTree.parse(text(settings, Definitions.FIELDS));
    FieldTree sealed = sealed(text(settings, SEALED));
    for (FieldTree left : sealed == null ? List.<FieldTree>of() : sealed.leaves()) {
      if (paths.covers(left.names())) {
        throw new ConfigException(
            "'"
                + left.path()
                + "' is in "
                + SEALED
                + ", but s4.fields opens it. Keep one of them.");
      }
    }
    return new FieldSettings(
        paths,
        sealed,
        new FieldAliases(text(settings, ALIASES)),
        text(settings, ABSENT).equalsIgnoreCase("allow"),
        text(settings, IN_RECORD_KEY).equalsIgnoreCase("allow"),
        text(settings, ENCODING).equalsIgnoreCase("base64"));
  }

  private static String text(Settings settings, String name) {
    return Objects.toString(settings.value(name), "");
  }

  private static @Nullable FieldTree sealed(String paths) {
    return paths.strip().equals("*") ? null : FieldTree.parse(paths);
  }

  /** For a reader on a plain topic, whose values may be of any shape. */
  public FieldSettings allowingAbsent() {
    return new FieldSettings(paths, sealed, aliases, true, allowInRecordKey, base64);
  }

  public boolean hasPaths() {
    return !paths.children().isEmpty();
  }

  private static void requirePaths(String paths) {
    if (!paths.isEmpty() && FieldTree.parse(paths).children().isEmpty()) {
      throw new IllegalArgumentException("Name a field, or remove the setting.");
    }
  }

  private static void check(String setting, @Nullable Object value, Consumer<String> parser) {
    try {
      parser.accept(Objects.toString(value, ""));
    } catch (IllegalArgumentException e) {
      throw new ConfigException(setting, value, e.getMessage());
    }
  }
}
