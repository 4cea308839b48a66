package io.s4sigma.cli;

import io.s4sigma.cli.internal.Failure;
import io.s4sigma.cli.internal.PropertiesFile;
import io.s4sigma.kafka.internal.settings.ClientSettings;
import io.s4sigma.kafka.internal.settings.Definitions;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how to reach Kafka, and with which keys. */
final class ClientOptions {
  @Option(names = "--bootstrap-server", paramLabel = "HOST:PORT", description = "A Kafka broker.")
  private @Nullable String bootstrapServer;

  @Option(
      names = "--command-config",
      paramLabel = "FILE",
      description = "A properties file with the client's settings, and any s4.* settings.")
  private @Nullable Path commandConfig;

  @Option(
      names = "--keyring",
      paramLabel = "FILE",
      description = "The keyring. It replaces a key source in --command-config.")
  private @Nullable Path keyring;

  Client client() {
    Map<String, Object> options = new HashMap<>();
    if (bootstrapServer != null) {
      options.put("bootstrap.servers", bootstrapServer);
    }
    if (keyring != null) {
      if (keyring.toString().isEmpty()) {
        // The serde takes an empty path for none, and an audit would then check no tag.
        throw Failure.usage("--keyring is empty", "name the keyring file");
      }
      options.put(Definitions.KEYRING_PATH, keyring.toString());
    }
    return new Client(ClientSettings.merge(fromFile(), options));
  }

  /** Resolves ConfigProviders here, since some of our settings never pass through a client. */
  private Map<String, Object> fromFile() {
    if (commandConfig == null) {
      return Map.of();
    }
    Map<String, Object> settings =
        new HashMap<>(
            new AbstractConfig(new ConfigDef(), PropertiesFile.read(commandConfig), false)
                .originals());
    settings.keySet().removeIf(name -> name.startsWith("config.providers"));
    return settings;
  }
}
