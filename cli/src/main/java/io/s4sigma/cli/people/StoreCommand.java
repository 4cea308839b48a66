package io.s4sigma.cli.people;

import io.s4sigma.cli.client.ClientOptions;
import io.s4sigma.cli.client.StoreOptions;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.PropertiesFile;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.erasure.StoreException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command on one store. */
abstract class StoreCommand implements Callable<Integer> {
  final Stdio stdio;

  @Mixin private StoreOptions store = new StoreOptions();

  @Option(
      names = "--command-config",
      paramLabel = "FILE",
      description = "A properties file with s4.person.store and its login. A client's will do.")
  private @Nullable Path commandConfig;

  StoreCommand(Stdio stdio) {
    this.stdio = stdio;
  }

  abstract void run(StoreSettings settings) throws IOException;

  @Override
  public final Integer call() throws IOException {
    try {
      run(settings());
    } catch (StoreException e) {
      throw failure(e, "");
    }
    // Unlike Stdio.flush, this fails at a closed pipe too: the output may be kept as a record.
    stdio.out().flush();
    return 0;
  }

  static Failure failure(StoreException e, String hint) {
    return new Failure(
        e.isOutage() ? Failure.UNABLE : Failure.USAGE, String.valueOf(e.getMessage()), hint);
  }

  private StoreSettings settings() {
    Map<String, Object> given =
        ClientOptions.resolve(
            commandConfig == null ? Map.of() : PropertiesFile.read(commandConfig));
    given.keySet().removeIf(name -> !name.toLowerCase(Locale.ROOT).matches("s4.person.+"));
    store.configure(given);
    Settings settings = Settings.parse(given);
    if (!settings.hasPersonStore()) {
      throw Failure.usage("no store was given", "add --store URL, such as jdbc:sqlite:people.db");
    }
    return StoreSettings.of(settings);
  }
}
