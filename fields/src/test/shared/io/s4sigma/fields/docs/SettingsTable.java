package io.s4sigma.fields.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigDef;

/** Keeps a table of the settings page true. With -Ds4.regenerate=true it rewrites the table. */
public final class SettingsTable {
  private static final String START =
      "<!-- The table below is generated. See CONTRIBUTING.md. -->\n";
  private static final String END = "<!-- End of the generated part. -->\n";

  private SettingsTable() {}

  /** The table has those of a definition that are not shared with the serde, and then the text. */
  public static void check(
      String heading, ConfigDef definition, Collection<String> shared, String after)
      throws IOException {
    Path file = Path.of("../docs/reference/settings.md");
    String page = Files.readString(file);
    int section = page.indexOf("\n## " + heading + "\n");
    assertThat(section).as("the section %s", heading).isPositive();
    String fresh =
        page.substring(0, page.indexOf(START, section))
            + START
            + table(definition, shared)
            + "\n"
            + after
            + page.substring(page.indexOf(END, section));
    if (Boolean.getBoolean("s4.regenerate")) {
      Files.writeString(file, fresh);
    }
    assertThat(Files.readString(file))
        .withFailMessage("%s is stale. Run this test with -Ds4.regenerate=true.", file)
        .isEqualTo(fresh);
  }

  private static String table(ConfigDef definition, Collection<String> shared) {
    StringBuilder table =
        new StringBuilder(
            "\n| Setting | Values | Default | Meaning |\n| --- | --- | --- | --- |\n");
    for (ConfigDef.ConfigKey key : definition.configKeys().values()) {
      if (!shared.contains(key.name)) {
        String preset = key.defaultValue == null ? "" : "`" + key.defaultValue + "`";
        table.append(
            "| `%s` | %s | %s | %s |\n"
                .formatted(key.name, values(key), preset, key.documentation));
      }
    }
    return table.toString();
  }

  private static String values(ConfigDef.ConfigKey key) {
    if (key.validator instanceof ConfigDef.CaseInsensitiveValidString words) {
      String list = words.toString().replaceAll(".*\\[|]", "").toLowerCase(Locale.ROOT);
      return Stream.of(list.split(", ")).sorted().collect(Collectors.joining("` or `", "`", "`"));
    }
    return "text";
  }
}
