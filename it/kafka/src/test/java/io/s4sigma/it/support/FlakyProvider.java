package io.s4sigma.it.support;

import io.s4sigma.kafka.S4KeyProvider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Gives the keyring at {@code path}, after its first {@code failures} calls have failed. */
public final class FlakyProvider implements S4KeyProvider {
  private Path path;
  private int failures;

  @Override
  public void configure(Map<String, ?> settings) {
    path = Path.of(settings.get("path").toString());
    failures = Integer.parseInt(settings.get("failures").toString());
  }

  @Override
  public String keyring() throws IOException {
    if (failures-- > 0) {
      throw new IOException("down");
    }
    return Files.readString(path);
  }
}
