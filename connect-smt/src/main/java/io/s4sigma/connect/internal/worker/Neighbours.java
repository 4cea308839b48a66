package io.s4sigma.connect.internal.worker;

import static io.s4sigma.connect.internal.worker.Routers.text;

import io.s4sigma.core.settings.Definitions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The other plugins of the connector that one of ours serves. Only a key converter can hide a
 * record key, so the others must know that there is one. Where the connector cannot be seen, no
 * answer lets a record key out.
 */
public final class Neighbours {
  private static final String OURS = "io.s4sigma.connect.";
  private static final String KEYS = "key.converter";
  private static final String VALUES = "value.converter";
  private static final String HEADERS = "header.converter";

  private final boolean known;
  private final boolean workers;
  private final String prefix;
  private final Map<String, ?> given;
  private final Map<String, ?> parsed;

  /** {@code settings} is the very map that the worker passed. */
  public Neighbours(Map<String, ?> settings) {
    ConfigOwner owner = ConfigOwner.of(settings);
    known = owner != null && owner.isConnectors();
    workers = owner != null && !known;
    prefix = owner == null ? "" : owner.prefix();
    given = owner != null && known ? owner.config().originals() : Map.of();
    parsed = owner != null && known ? owner.config().values() : Map.of();
  }

  /** Whether the connector can be seen. */
  public boolean areKnown() {
    return known;
  }

  /** Whether this plugin comes from the worker's own settings. */
  public boolean isWorkersOwn() {
    return workers;
  }

  /** Why the key converter may not find the secrets that this plugin does, or null if it does. */
  public @Nullable String doubtAboutKeys() {
    if (!known) {
      return "This plugin cannot see the connector's key.converter.";
    } else if (!isOurs(KEYS, "S4Converter")) {
      return "The connector's key.converter is not S4Converter.";
    }
    List<String> different =
        Stream.of(prefix, KEYS + ".")
            .flatMap(this::namesUnder)
            .filter(
                name -> name.startsWith(Definitions.KEY) || name.equals(Definitions.TOPIC_ALIASES))
            .filter(name -> !text(given, prefix + name).equals(text(given, KEYS + "." + name)))
            .distinct()
            .sorted()
            .toList();
    return different.isEmpty() ? null : "The key.converter has other values for " + different + ".";
  }

  public boolean hasHeaderConverter() {
    return isOurs(HEADERS, "S4HeaderConverter");
  }

  /** Whether the connector has settings for that converter, and does not name it. */
  public boolean lacksHeaderConverter() {
    return !hasHeaderConverter() && namesUnder(HEADERS + ".s4.").findAny().isPresent();
  }

  /** Whether this is a sink that goes past a record which its key converter cannot read. */
  public boolean isTolerantSink() {
    return text(given, "errors.tolerance").equalsIgnoreCase("all") && isSink();
  }

  public boolean isSink() {
    return readsByPattern() || !sinkTopics().isEmpty();
  }

  /** Whether one of its S4Encrypt transforms seals under personal keys. */
  public boolean encryptsForPeople() {
    return transforms("S4Encrypt")
        .map(start -> text(given, start + Definitions.PERSON))
        .anyMatch(person -> !person.isEmpty() && !person.equalsIgnoreCase("none"));
  }

  /** Whether one of its S4Decrypt transforms has a store of personal keys. */
  public boolean decryptsWithStore() {
    return transforms("S4Decrypt")
        .anyMatch(start -> !text(given, start + Definitions.PERSON_STORE).isEmpty());
  }

  public boolean readsByPattern() {
    return !text(given, "topics.regex").isEmpty();
  }

  /** Those that a sink names outright. */
  public List<String> sinkTopics() {
    return Routers.items(given, "topics");
  }

  /** What our header converter has in {@code s4.headers}. */
  public Set<String> namedHeaders() {
    return hasHeaderConverter()
        ? Set.copyOf(Routers.items(given, HEADERS + "." + Definitions.HEADERS))
        : Set.of();
  }

  /** Whether some records may not be given to this transform. */
  public boolean mayBeSkipped() {
    return !known || !text(given, prefix + "predicate").isEmpty();
  }

  /** The transforms that may change the topic of a record after this one has had it. */
  public List<String> laterRouters() {
    return Routers.after(given, prefix);
  }

  /** The fields, by their last names, that later transforms make a record's whole value. */
  public List<String> laterExtracted() {
    return Routers.later(given, prefix).map(Routers::prefix).flatMap(this::extracted).toList();
  }

  private Stream<String> extracted(String start) {
    String type = text(given, start + "type");
    if (type.endsWith("ExtractField$Value")) {
      return Stream.of(text(given, start + "field").replaceAll(".*[.]|`", ""));
    }
    return type.matches(".*ExtractNew(Record|Document)State") ? Stream.of("after") : Stream.empty();
  }

  /** The {@code s4.bind} that stands for how the values are bound, or "" for its default. */
  public String valueBinding() {
    if (isOurs(VALUES, "S4Converter")) {
      return text(given, VALUES + "." + Definitions.BIND);
    }
    return transforms("S4(En|De)crypt")
        .map(start -> text(given, start + Definitions.BIND))
        .map(binding -> binding.isEmpty() ? "none" : binding)
        .findFirst()
        .orElse("");
  }

  /** The setting that lets Debezium take an incremental snapshot, or null if there is none. */
  public @Nullable String incrementalSnapshots() {
    if (!text(given, "signal.data.collection").isEmpty()) {
      return "signal.data.collection";
    }
    boolean debezium = given.containsKey("topic.prefix");
    return debezium && text(given, "read.only").equalsIgnoreCase("true") ? "read.only" : null;
  }

  /** What the settings start with of each transform whose class has such a simple name. */
  private Stream<String> transforms(String pattern) {
    return Routers.items(given, "transforms").stream()
        .map(name -> "transforms." + name + ".")
        .filter(start -> text(given, start + "type").matches("(.*\\.)?" + pattern));
  }

  private Stream<String> namesUnder(String start) {
    return given.keySet().stream()
        .filter(name -> name.startsWith(start))
        .map(name -> name.substring(start.length()));
  }

  private boolean isOurs(String setting, String simpleName) {
    return parsed.get(setting) instanceof Class<?> type && type.getName().equals(OURS + simpleName);
  }
}
