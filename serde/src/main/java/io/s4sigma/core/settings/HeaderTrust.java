package io.s4sigma.core.settings;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a client says of the headers by which other libraries choose a value's schema or class. No
 * header is authenticated, so each kind counts only where that library's own setting asks for it.
 */
public final class HeaderTrust {
  static final String CONFLUENT_SETTING = "value.schema.id.deserializer";
  static final String APICURIO_SETTING = "apicurio.registry.headers.enabled";
  static final String SPRING_SETTING = "spring.json.use.type.headers";

  /** These serve only to read a class from the header, so they ask for it too. */
  private static final List<String> SPRING_TYPES =
      List.of("spring.json.trusted.packages", "spring.json.type.mapping");

  private static final String CONFLUENT_CLASSES = "io.confluent.kafka.serializers.schema.id.";

  /** A library's headers, and the values of its setting that refuse them and ask for them. */
  public enum Kind {
    CONFLUENT(
        "__value_schema_id",
        CONFLUENT_SETTING,
        CONFLUENT_CLASSES + "PrefixSchemaIdDeserializer",
        CONFLUENT_CLASSES + "DualSchemaIdDeserializer"),
    APICURIO("apicurio.value.*", APICURIO_SETTING, "false", "true"),
    SPRING("__TypeId__", SPRING_SETTING, "false", "true");

    private final String header;
    private final String setting;
    private final String no;
    private final String yes;

    Kind(String header, String setting, String no, String yes) {
      this.header = header;
      this.setting = setting;
      this.no = no;
      this.yes = yes;
    }

    /** The header's name, or the start of the names and a star. */
    public String header() {
      return header;
    }

    private boolean has(String name) {
      return header.endsWith("*")
          ? name.regionMatches(0, header, 0, header.length() - 1)
          : name.equals(header);
    }

    /** The cause and the fix. {@code where} tells where the wrapped serde's settings go. */
    public String advice(String where) {
      return ("The record has a header %s, which would decide how the value is read, and which"
              + " anyone could have added. If writers use it, set %s=%s %s. If not, set that to %s.")
          .formatted(header, setting, yes, where, no);
    }

    /** Confluent's setting may also name a class of the user's own, which may read headers. */
    private boolean isAskedForBy(String value) {
      return this == CONFLUENT ? !value.equals(no) : value.equalsIgnoreCase(yes);
    }
  }

  private final Map<String, Boolean> answers;
  private final List<Kind> distrusted;

  /** Takes the settings of a client, or those of a wrapped converter. */
  public static HeaderTrust of(Map<String, ?> settings) {
    Map<String, Boolean> answers = new HashMap<>();
    for (Kind kind : Kind.values()) {
      String value = ClientSettings.text(settings, kind.setting);
      if (!value.isEmpty()) {
        answers.put(kind.setting, kind.isAskedForBy(value));
      }
    }
    if (SPRING_TYPES.stream().anyMatch(name -> !ClientSettings.text(settings, name).isEmpty())) {
      answers.putIfAbsent(SPRING_SETTING, true);
    }
    return new HeaderTrust(answers);
  }

  private HeaderTrust(Map<String, Boolean> answers) {
    this.answers = answers;
    distrusted =
        Stream.of(Kind.values())
            .filter(kind -> !answers.getOrDefault(kind.setting, false))
            .toList();
  }

  /**
   * For a value of which only some fields are encrypted. Whoever can add a header can rewrite the
   * rest as well, so to refuse those that writers add by default would protect nothing.
   */
  public HeaderTrust forFields() {
    Map<String, Boolean> wider = new HashMap<>(answers);
    wider.putIfAbsent(APICURIO_SETTING, true);
    wider.putIfAbsent(SPRING_SETTING, true);
    return new HeaderTrust(wider);
  }

  /** The kind of a header that a wrapped serde must not see, or null if it may. */
  public @Nullable Kind distrusted(String header) {
    for (Kind kind : distrusted) {
      if (kind.has(header)) {
        return kind;
      }
    }
    return null;
  }

  /** Whether the settings speak of this kind at all. */
  public boolean isDecided(Kind kind) {
    return answers.containsKey(kind.setting);
  }

  /** By the name of each setting that is given. */
  Map<String, Boolean> answers() {
    return answers;
  }
}
