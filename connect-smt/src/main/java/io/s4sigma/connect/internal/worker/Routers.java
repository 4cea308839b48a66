package io.s4sigma.connect.internal.worker;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;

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

  private Routers() {}

  /** Their names in the setting {@code transforms}. */
  static List<String> in(Map<String, ?> connector) {
    return Arrays.stream(text(connector, "transforms").split(","))
        .map(String::strip)
        .filter(name -> !name.isEmpty() && mayRoute(connector, "transforms." + name + "."))
        .toList();
  }

  private static boolean mayRoute(Map<String, ?> connector, String prefix) {
    String type = text(connector, prefix + "type");
    return type.equals(UNWRAP)
        ? !text(connector, prefix + "route.by.field").isEmpty()
        : !KEEPS_TOPIC.matcher(type).matches();
  }

  private static String text(Map<String, ?> connector, String name) {
    return Objects.toString(connector.get(name), "").strip();
  }
}
