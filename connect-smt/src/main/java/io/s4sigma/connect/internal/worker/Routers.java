package io.s4sigma.connect.internal.worker;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds a connector's transforms that may change a record's topic: all but those known not to. */
final class Routers {
  private static final Pattern KEEPS_TOPIC =
      Pattern.compile(
          "io\\.s4sigma\\.connect\\.S4(En|De)crypt"
              + "|org\\.apache\\.kafka\\.connect\\.transforms\\."
              + "(Cast|DropHeaders|ExtractField|Filter|Flatten|HeaderFrom|HoistField|InsertField"
              + "|InsertHeader|MaskField|ReplaceField|SetSchemaMetadata|TimestampConverter"
              + "|ValueToKey)(\\$Key|\\$Value)?");

  private static final String UNWRAP = "io.debezium.transforms.ExtractNewRecordState";
  private static final String BY_TOPIC =
      "org.apache.kafka.connect.transforms.predicates.TopicNameMatches";

  private Routers() {}

  /** Their names in the setting {@code transforms}. */
  static List<String> in(Map<String, ?> connector) {
    return items(connector, "transforms").stream()
        .filter(name -> mayRoute(connector, prefix(name)))
        .toList();
  }

  /** Those that can get a record after the transform whose settings start with {@code own}. */
  static List<String> after(Map<String, ?> connector, String own) {
    return later(connector, own).filter(name -> mayRoute(connector, prefix(name))).toList();
  }

  /** The same among all transforms. */
  static Stream<String> later(Map<String, ?> connector, String own) {
    List<String> all = items(connector, "transforms");
    int place = all.stream().map(Routers::prefix).toList().indexOf(own);
    return all.subList(place + 1, all.size()).stream()
        .filter(name -> !takesOtherTopics(connector, own, prefix(name)));
  }

  /** As a guard does, which has the same predicate, negated. */
  private static boolean takesOtherTopics(Map<String, ?> connector, String own, String other) {
    String predicate = text(connector, own + "predicate");
    return text(connector, "predicates." + predicate + ".type").equals(BY_TOPIC)
        && predicate.equals(text(connector, other + "predicate"))
        && Boolean.parseBoolean(text(connector, own + "negate"))
            != Boolean.parseBoolean(text(connector, other + "negate"));
  }

  static String prefix(String name) {
    return "transforms." + name + ".";
  }

  private static boolean mayRoute(Map<String, ?> connector, String prefix) {
    String type = text(connector, prefix + "type");
    return type.equals(UNWRAP)
        ? !text(connector, prefix + "route.by.field").isEmpty()
        : !KEEPS_TOPIC.matcher(type).matches();
  }

  static List<String> items(Map<String, ?> connector, String name) {
    return Arrays.stream(text(connector, name).split(","))
        .map(String::strip)
        .filter(item -> !item.isEmpty())
        .toList();
  }

  static String text(Map<String, ?> connector, String name) {
    return Objects.toString(connector.get(name), "").strip();
  }
}
