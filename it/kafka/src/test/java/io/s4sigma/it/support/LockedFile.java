package io.s4sigma.it.support;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;

/** Makes a locked keyring with the tool. */
public final class LockedFile {
  private LockedFile() {}

  /** The settings have s4.kms.keys, and credentials that may encrypt. */
  public static Path create(Path file, Map<String, String> settings) throws IOException {
    Properties properties = new Properties();
    properties.putAll(settings);
    Path config = file.resolveSibling(file.getFileName() + ".properties");
    try (var writer = Files.newBufferedWriter(config)) {
      properties.store(writer, null);
    }
    KeysTool.run("new", file, "--command-config", config);
    return file;
  }
}
