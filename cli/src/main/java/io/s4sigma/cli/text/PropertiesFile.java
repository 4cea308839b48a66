package io.s4sigma.cli.text;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.support.Utf8Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;

/** Reads client settings as people save them. No error quotes the file, which holds passwords. */
public final class PropertiesFile {
  private static final int MAX_BYTES = 2 << 20;
  private static final String SPACE = "[\\s\\p{Z}\\p{Cf}\\x1A]";
  private static final Pattern PADDING =
      Pattern.compile("^" + SPACE + "++|(?<!" + SPACE + ")" + SPACE + "++$");

  private PropertiesFile() {}

  /** The settings in a new, mutable map, or a {@link Failure}. */
  public static Map<String, String> read(Path file) {
    Properties properties = new Properties();
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw notSettings(file, "is larger than 2 MiB");
      }
      String text = Utf8Text.decode(bytes).orElseThrow(() -> Failure.notUtf8(file.toString()));
      properties.load(new StringReader(tidy(text, file)));
    } catch (IOException e) {
      throw Failure.file("read", file, e);
    } catch (IllegalArgumentException e) {
      throw Failure.usage(
          file + " has a backslash and a 'u' that start no Unicode escape",
          "in a properties file, write / for \\ in a path");
    }
    if (properties.containsKey("s4-keyring") || properties.containsKey("s4-locked-keyring")) {
      throw Failure.usage(file + " is a keyring, not a file of settings", "give it as --keyring");
    }
    Map<String, String> settings = new HashMap<>();
    for (String name : properties.stringPropertyNames()) {
      // Kafka ignores a name that it does not know, such as security.protocol in quotes.
      if (strip(name).chars().anyMatch(c -> Character.isISOControl(c) || c == '"' || c == '\'')) {
        throw notSettings(file, "has quotes or control codes in the name of a setting");
      }
      settings.put(strip(name), strip(properties.getProperty(name)));
    }
    return settings;
  }

  /** A space after a backslash would otherwise cut a login that spans lines short. */
  private static String tidy(String text, Path file) {
    List<String> lines = text.lines().map(PropertiesFile::strip).toList();
    for (int i = 0; i < lines.size(); i++) {
      // The setting after it would be lost in a value or a comment.
      if (lines.get(i).contains("\uFEFF")) {
        throw Failure.usage(
            "line %d of %s has a byte-order mark inside".formatted(i + 1, file),
            "remove the mark; if two files were joined there, put a line break in its place");
      }
    }
    return String.join("\n", lines);
  }

  private static String strip(String text) {
    return PADDING.matcher(text).replaceAll("");
  }

  private static Failure notSettings(Path file, String problem) {
    return Failure.usage(file + " " + problem, "give a properties file with NAME=VALUE lines");
  }
}
