package io.s4sigma.core.settings;

import static java.util.stream.Collectors.toSet;

import io.s4sigma.core.keyring.TopicPattern;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;

/** Our settings, checked and typed. The key source is checked when it is opened. */
public final class Settings {
  private final Map<String, Object> given;
  private final Map<String, Object> values;
  private final HeaderTrust headerTrust;
  private final List<String> plainTopics;
  private final Set<String> headers;
  private final boolean acceptsPlaintext;
  private final PersonSetting person;

  private Settings(Map<String, Object> given, Map<String, Object> values, HeaderTrust headerTrust) {
    this.given = given;
    this.values = values;
    this.headerTrust = headerTrust;
    this.plainTopics = EachItem.items(values.get(Definitions.PLAIN_TOPICS));
    this.headers = Set.copyOf(EachItem.items(values.get(Definitions.HEADERS)));
    this.person = PersonSetting.parse(values.get(Definitions.PERSON));
    this.acceptsPlaintext = "accept".equalsIgnoreCase((String) values.get(Definitions.PLAINTEXT));
  }

  /** Reads the serde's settings from among a client's. */
  public static Settings parse(Map<String, ?> settings) {
    return parse(settings, Definitions.all(), List.of());
  }

  /** The same for a part that may stand beside the field serde, whose settings it passes over. */
  public static Settings parseBesideFields(Map<String, ?> settings) {
    return parse(settings, Definitions.all(), List.of(Definitions.FIELDS));
  }

  /**
   * Reads the settings of a module with its own definition. Those of the serde that it leaves out
   * are refused, and have their defaults.
   *
   * @param prefixes under which any name is allowed, besides the key provider's and the KMS's
   */
  public static Settings parse(
      Map<String, ?> settings, ConfigDef definition, Collection<String> prefixes) {
    List<String> open = new ArrayList<>(prefixes);
    open.addAll(Definitions.PLUGIN_PREFIXES);
    Map<String, Object> given = SettingNames.ours(settings, definition.names(), open);
    // An unset variable in a template leaves an empty value behind.
    given.entrySet().removeIf(e -> "".equals(e.getValue()) && isOptional(definition, e.getKey()));
    Map<String, Object> values = new HashMap<>(Definitions.all().parse(Map.of()));
    try {
      values.putAll(definition.parse(given));
    } catch (ConfigException e) {
      throw withoutSecrets(e, given, definition);
    }
    return new Settings(given, values, HeaderTrust.of(settings));
  }

  private static boolean isOptional(ConfigDef definition, String name) {
    ConfigDef.ConfigKey key = definition.configKeys().get(name);
    return key != null && key.defaultValue == null && name.startsWith(Definitions.KEY);
  }

  private static ConfigException withoutSecrets(
      ConfigException failure, Map<String, Object> given, ConfigDef definition) {
    String message = String.valueOf(failure.getMessage());
    for (ConfigDef.ConfigKey key : definition.configKeys().values()) {
      boolean secret =
          key.type == ConfigDef.Type.PASSWORD
              || SecretMask.looksLikeKey(String.valueOf(given.get(key.name)));
      if (secret && message.contains("configuration " + key.name + ":")) {
        return new ConfigException(key.name, SecretMask.HIDDEN, key.documentation);
      }
    }
    return message.endsWith("could not be found.")
        ? new ConfigException(message + " Check its name, and that its jar is on the class path.")
        : failure;
  }

  /**
   * What a client must agree on with others. It gave its own settings, and these are the outcome.
   *
   * @throws ConfigException if it asked for others
   */
  public SharedSettings shared(Map<String, ?> client, Set<String> ignored) {
    String refusal = conflictWith(client, ignored);
    if (refusal != null) {
      throw new ConfigException(refusal);
    }
    Map<String, Object> inUse = inUse();
    inUse.putAll(headerTrust.answers());
    inUse.keySet().removeAll(ignored);
    return new SharedSettings(inUse);
  }

  /** Why these are not what a client asks for, or null if they are. It shows no value. */
  public @Nullable String conflictWith(Map<String, ?> client, Set<String> ignored) {
    Map<String, Object> inUse = inUse();
    List<String> names =
        SettingNames.ours(client, values.keySet(), List.of("s4.")).entrySet().stream()
            .filter(asked -> !ignored.contains(asked.getKey()))
            .filter(
                asked ->
                    !(asked.getKey().startsWith(Definitions.KEY) && "".equals(asked.getValue())))
            .filter(asked -> !items(asked.getValue()).equals(items(inUse.get(asked.getKey()))))
            .map(asked -> SecretMask.shown(asked.getKey()))
            .sorted()
            .toList();
    return names.isEmpty()
        ? null
        : "The client's settings have values for "
            + String.join(", ", names)
            + " that its serde, which was set up in code, would not follow. Keep each setting in one"
            + " place, or make the two agree.";
  }

  private Map<String, Object> inUse() {
    Map<String, Object> inUse = new HashMap<>(given);
    inUse.putAll(values);
    return inUse;
  }

  /** The same for a list as for its text, whatever the spaces and the order. */
  private static Set<String> items(@Nullable Object value) {
    Stream<?> parts =
        value instanceof Collection<?> list ? list.stream() : Stream.ofNullable(value);
    return parts
        .flatMap(part -> Arrays.stream(text(part).split(",")))
        .map(String::strip)
        .filter(item -> !item.isEmpty())
        .collect(toSet());
  }

  /** The text of a value, also of a secret one. */
  public static String text(Object value) {
    return value instanceof Password secret ? secret.value().strip() : ClientSettings.text(value);
  }

  /** The value of a setting, or its default. */
  public @Nullable Object value(String name) {
    return values.get(name);
  }

  /**
   * The settings under a prefix that have no definition, without it. They are unchecked and may be
   * secret.
   */
  public Map<String, Object> withPrefix(String prefix) {
    Map<String, Object> found = new HashMap<>();
    given.forEach(
        (name, value) -> {
          if (name.startsWith(prefix) && !values.containsKey(name)) {
            found.put(name.substring(prefix.length()), value);
          }
        });
    return found;
  }

  /** A new instance of the class that a setting names, or null if it is not set. */
  public <T> @Nullable T instance(String name, Class<T> type) {
    return values.get(name) instanceof Class<?> named ? instantiate(name, named, type) : null;
  }

  public static <T> T instantiate(String setting, Class<?> named, Class<T> type) {
    if (!type.isAssignableFrom(named)) {
      throw new ConfigException(
          setting, named.getName(), "Name a class that implements " + type.getName() + ".");
    }
    try {
      return type.cast(named.getDeclaredConstructor().newInstance());
    } catch (NoSuchMethodException | IllegalAccessException | InstantiationException e) {
      throw new ConfigException(
          setting, named.getName(), "Name a public class with a public no-argument constructor.");
    } catch (ReflectiveOperationException e) {
      throw new KafkaException(
          "The constructor of " + named.getName() + ", named in " + setting + ", failed.", e);
    }
  }

  public int number(String name) {
    return (Integer) Objects.requireNonNull(values.get(name));
  }

  /** The URIs in s4.kms.keys, unchecked. */
  public List<String> kmsKeys() {
    return EachItem.items(values.get(Definitions.KMS_KEYS)).stream().distinct().toList();
  }

  public int syncInterval() {
    return number(Definitions.SYNC_INTERVAL);
  }

  /** Whether s4.plain.topics names the topic. No pattern matches a topic that was not given. */
  public boolean isPlain(String topic) {
    return !topic.isEmpty() && TopicPattern.matchesAny(plainTopics, topic);
  }

  /** Whether s4.forged.keys has {@code *}, or this id. */
  public boolean isForged(@Nullable String keyId) {
    return EachItem.items(values.get(Definitions.FORGED_KEYS)).stream()
        .anyMatch(item -> item.equals("*") || item.equalsIgnoreCase(keyId));
  }

  /** Whether s4.bind turns off the binding that a writer has by default. */
  public boolean bindsNothing() {
    return BindValidator.words(values.get(Definitions.BIND)).contains("none");
  }

  /** Whether s4.bind itself names the topic. */
  public boolean bindsTopic() {
    return BindValidator.words(values.get(Definitions.BIND)).contains("topic");
  }

  public boolean bindsKey() {
    return BindValidator.words(values.get(Definitions.BIND)).contains("key");
  }

  /** From a topic's present name to its earlier one. */
  public Map<String, String> aliases() {
    return TopicAliases.parse(values.get(Definitions.TOPIC_ALIASES));
  }

  /** The names in a client's s4.headers, for a part that has no use for its other settings. */
  public static Set<String> headersIn(Map<String, ?> client) {
    Object names = SettingNames.asked(client).getOrDefault(Definitions.HEADERS, "");
    return parse(Map.of(Definitions.HEADERS, names)).headers;
  }

  /** The names in s4.headers. */
  public Set<String> headers() {
    return headers;
  }

  public PersonSetting person() {
    return person;
  }

  public boolean hasPersonStore() {
    return values.get(Definitions.PERSON_STORE) != null;
  }

  public HeaderTrust headerTrust() {
    return headerTrust;
  }

  public boolean showsErrors() {
    return is(Definitions.WRAPPED_ERRORS, "show");
  }

  public boolean skipsUnsynchronized() {
    return is(Definitions.UNSYNCHRONIZED, "skip");
  }

  /** Whether a reader takes plain values on every topic. */
  public boolean acceptsPlaintext() {
    return acceptsPlaintext;
  }

  /** Whether a reader takes plain values on any topic. */
  public boolean acceptsSomePlaintext() {
    return acceptsPlaintext || !plainTopics.isEmpty();
  }

  /** Whether a reader takes plain values on this topic. */
  public boolean acceptsPlaintext(String topic) {
    return acceptsPlaintext || isPlain(topic);
  }

  public boolean clearSchemaPrefix() {
    return is(Definitions.SCHEMA_PREFIX, "clear");
  }

  /** Whether a writer is asked to compress, under a key with or without a dictionary. */
  public boolean compresses(boolean dictionary) {
    return is(Definitions.COMPRESSION, "zstd")
        || (dictionary && is(Definitions.COMPRESSION, "auto"));
  }

  public boolean reportsOrder() {
    return is(Definitions.ORDER, "report");
  }

  private boolean is(String name, String word) {
    return word.equalsIgnoreCase((String) values.get(name));
  }
}
