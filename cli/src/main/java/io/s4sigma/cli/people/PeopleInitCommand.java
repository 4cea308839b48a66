package io.s4sigma.cli.people;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "init",
    header = "Make the tables of a store of personal keys. A store that exists is left as it is.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 people init --store jdbc:sqlite:people.db",
      "  s4 people init --store jdbc:postgresql://HOST/people --store-user owner \\",
      "      --store-password-file owner.password"
    })
final class PeopleInitCommand extends StoreCommand {
  private static final int DEFAULT_RECHECK_MS = 60_000;
  private static final int MIN_RECHECK_MS = 100;

  @Option(
      names = "--recheck-ms",
      paramLabel = "N",
      description =
          "The longest that a client may take to learn of an erasure, and so how long erase waits."
              + " Default: 60000.")
  private @Nullable Integer recheckMs;

  PeopleInitCommand(Stdio stdio) {
    super(stdio);
  }

  @Override
  void run(StoreSettings settings) {
    int wanted = Objects.requireNonNullElse(recheckMs, DEFAULT_RECHECK_MS);
    if (wanted < MIN_RECHECK_MS) {
      throw Failure.usage("--recheck-ms is less than " + MIN_RECHECK_MS, "give a longer time");
    }
    if (StoreAdmin.init(settings, Duration.ofMillis(wanted))) {
      stdio.say("made the store %s, with a recheck time of %d ms".formatted(settings, wanted));
      stdio.say("back it up: without it, nobody can read the records that are sealed for people");
      return;
    }
    try (StoreAdmin store = StoreAdmin.open(settings)) {
      long actual = store.recheck().toMillis();
      String found =
          "%s is a store already, with a recheck time of %d ms, and is left as it is"
              .formatted(settings, actual);
      if (recheckMs != null && wanted != actual) {
        throw Failure.usage(found, "leave --recheck-ms out");
      }
      stdio.say(found);
    }
  }
}
