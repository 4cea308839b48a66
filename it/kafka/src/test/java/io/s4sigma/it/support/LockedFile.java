package io.s4sigma.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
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
    var said = new ByteArrayOutputStream();
    String[] command = {"keys", "new", "" + file, "--format", "2", "--command-config", "" + config};
    int exitCode = Main.run(InputStream.nullInputStream(), said, said, command);
    assertThat(exitCode).as(said.toString(UTF_8)).isZero();
    return file;
  }
}
