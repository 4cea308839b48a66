package io.s4sigma.it.connect;

import io.s4sigma.kafka.S4KeyProvider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** A user's key provider, whose store is a file. It is loaded inside a worker. */
public final class FileKeys implements S4KeyProvider {
  private Path store;

  @Override
  public void configure(Map<String, ?> settings) {
    store = Path.of((String) settings.get("file"));
  }

  @Override
  public String keyring() throws IOException {
    return Files.readString(store);
  }
}
