package io.s4sigma.cli.client;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.PropertiesFile;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say how to reach Kafka, and with which keys. */
public final class ClientOptions {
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

  @Mixin private KmsOption kms = new KmsOption();
  @Mixin private StoreOptions store = new StoreOptions();

  public ClientFactory client() {
    return new ClientFactory(withFlags(resolve(file())));
  }

  /** The file's settings as they are written, with the flags in place of theirs. */
  public Map<String, Object> given() {
    return withFlags(file());
  }

  private Map<String, String> file() {
    return commandConfig == null ? Map.of() : PropertiesFile.read(commandConfig);
  }

  private Map<String, Object> withFlags(Map<String, ?> file) {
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
    Map<String, Object> settings = kms.addTo(ClientSettings.merge(file, options), List.of());
    store.configure(settings);
    return settings;
  }

  /** Resolves ConfigProviders here, since some of our settings never pass through a client. */
  public static Map<String, Object> resolve(Map<String, ?> given) {
    Map<String, Object> settings =
        new HashMap<>(new AbstractConfig(new ConfigDef(), given, false).originals());
    settings.keySet().removeIf(name -> name.startsWith(AbstractConfig.CONFIG_PROVIDERS_CONFIG));
    return settings;
  }
}
