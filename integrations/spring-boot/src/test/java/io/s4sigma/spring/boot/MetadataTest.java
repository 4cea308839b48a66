package io.s4sigma.spring.boot;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.spring.internal.setup.EnvironmentSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigDef.ConfigKey;
import org.junit.jupiter.api.Test;

/**
 * Keeps what IDEs are told in line with the settings page, which also has those of fields and of
 * each KMS. With -Ds4.regenerate=true it rewrites the file.
 */
class MetadataTest {
  private static final Path FILE =
      Path.of("src/main/resources/META-INF/spring-configuration-metadata.json");
  private static final Pattern SECTION =
      Pattern.compile("(?ms)^## (The serde|The field serde|KMS services)\n.*?(?=^## )");
  private static final Pattern ROW = Pattern.compile("(?m)^\\| `s4\\..*");
  private static final Pattern CODE = Pattern.compile("`([^`]+)`");

  private final ObjectMapper json = new ObjectMapper();
  private final ObjectNode wanted = json.createObjectNode();
  private final ArrayNode properties = wanted.putArray("properties");
  private final ArrayNode hints = wanted.putArray("hints");

  @Test
  void itDescribesEverySetting() throws IOException {
    SECTION
        .matcher(Files.readString(Path.of("../../docs/reference/settings.md")))
        .results()
        .flatMap(section -> ROW.matcher(section.group()).results())
        .map(row -> List.of(row.group().substring(1).split("\\|")))
        .forEach(cells -> codes(cells.get(0)).forEach(name -> describe(name, cells)));
    properties
        .addObject()
        .put("name", "management.health.s4.enabled")
        .put("type", "java.lang.Boolean")
        .put("defaultValue", "true")
        .put("description", "Whether the state of s4sigma's keys counts for health.");
    if (Boolean.getBoolean("s4.regenerate")) {
      Files.writeString(FILE, wanted.toPrettyString() + "\n");
    }

    JsonNode shipped = json.readTree(FILE.toFile());
    assertThat(shipped).as("stale: run this test with -Ds4.regenerate=true").isEqualTo(wanted);
    List<String> names = new ArrayList<>(shipped.get("properties").findValuesAsText("name"));
    names.addAll(EnvironmentSettings.NOT_FOR_SPRING);
    assertThat(names)
        .doesNotHaveDuplicates()
        .containsAll(Definitions.all().names())
        .contains("s4.fields", "s4.kms.vault.token");
  }

  /** A row has the names, perhaps the values and the default, and the meaning. */
  private void describe(String name, List<String> cells) {
    if (EnvironmentSettings.NOT_FOR_SPRING.contains(name)) {
      return;
    }
    ObjectNode property = properties.addObject().put("name", name).put("type", type(name));
    if (cells.size() == 4) {
      codes(cells.get(2)).forEach(value -> property.put("defaultValue", value));
      if (!codes(cells.get(1)).isEmpty()) {
        ArrayNode values = hints.addObject().put("name", name).putArray("values");
        codes(cells.get(1)).forEach(value -> values.addObject().put("value", value));
      }
    }
    String meaning = cells.get(cells.size() - 1).strip();
    property.put(
        "description", meaning.replaceAll("\\[([^]]+)]\\([^)]+\\)", "$1").replace("`", ""));
  }

  private static String type(String name) {
    ConfigKey key = Definitions.all().configKeys().get(name);
    if (key == null) {
      return "java.lang.String";
    }
    return switch (key.type) {
      case INT -> "java.lang.Integer";
      case LONG -> "java.lang.Long";
      case LIST -> "java.util.List<java.lang.String>";
      case CLASS -> "java.lang.Class<?>";
      default -> "java.lang.String";
    };
  }

  private static List<String> codes(String cell) {
    return CODE.matcher(cell).results().map(code -> code.group(1)).toList();
  }
}
