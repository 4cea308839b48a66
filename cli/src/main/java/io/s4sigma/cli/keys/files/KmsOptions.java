package io.s4sigma.cli.keys.files;

import io.s4sigma.cli.client.ClientOptions;
import io.s4sigma.cli.client.KmsOption;
import io.s4sigma.cli.text.PropertiesFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say which KMS keys may be used, and with which credentials. */
public final class KmsOptions {
  @Mixin private KmsOption kms = new KmsOption();

  @Option(
      names = "--command-config",
      paramLabel = "FILE",
      description = "A properties file with s4.kms.* settings. A client's own file will do.")
  private @Nullable Path commandConfig;

  public boolean areGiven() {
    return kms.isGiven() || commandConfig != null;
  }

  /** The settings under s4.kms., and any that may be a misspelling of one. */
  public Map<String, Object> settings(List<String> otherKeys) {
    Map<String, Object> settings =
        kms.addTo(
            commandConfig == null
                ? Map.of()
                : ClientOptions.resolve(PropertiesFile.read(commandConfig)),
            otherKeys);
    settings.keySet().removeIf(name -> !name.toLowerCase(Locale.ROOT).matches("s4.kms.*"));
    return settings;
  }
}
