package io.s4sigma.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;

/** A page under {@code docs/}, so that a test can run the snippets that users will copy. */
public record DocPage(String name) {
  /** The page's code blocks in one language, in order. There is at least one. */
  public List<String> blocks(String language) {
    Pattern block = Pattern.compile("(?ms)^```" + language + "\n(.*?)^```$");
    try {
      String text = Files.readString(Path.of("../..", "docs", name));
      List<String> blocks = block.matcher(text).results().map(found -> found.group(1)).toList();
      assertThat(blocks).as("%s blocks in %s", language, name).isNotEmpty();
      return blocks;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The one code block in a language that holds a text. */
  public String block(String language, String text) {
    List<String> holding = blocks(language).stream().filter(block -> block.contains(text)).toList();
    assertThat(holding).as("blocks in %s that hold %s", name, text).hasSize(1);
    return holding.get(0);
  }

  /** The archive of the build that the one shell block with this text unzips. */
  public Path unzipped(String text) {
    return Path.of("../..", block("sh", text).replaceFirst("(?ms).*^unzip (\\S+).*", "$1"));
  }

  /** A new, mutable map of the properties block whose first line is {@code # title}. */
  public Map<String, Object> properties(String title) {
    List<String> named =
        blocks("properties").stream().filter(text -> text.startsWith("# " + title + "\n")).toList();
    assertThat(named).as("blocks in %s that start with # %s", name, title).hasSize(1);
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(named.get(0)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Map<String, Object> settings = new HashMap<>();
    properties.forEach((key, value) -> settings.put((String) key, value));
    return settings;
  }
}
