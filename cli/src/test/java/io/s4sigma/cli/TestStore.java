package io.s4sigma.cli;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Settings;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** A new SQLite store, and a key to write with. */
public final class TestStore {
  public final String url;
  public final Secret key = Secret.random(Format.V3);

  public TestStore(Path file) {
    url = "jdbc:sqlite:" + file;
    people("", "init", "--recheck-ms", 100).exits(0);
  }

  public Settings settings() {
    return Settings.parse(
        Map.of("s4.key", key.reveal(), "s4.person", "key", "s4.person.store", url));
  }

  /** The person's key, which is made if need be. */
  public PersonalKey add(String name) {
    try (Sealer sealer = new Sealer(settings())) {
      return Objects.requireNonNull(sealer.people().named("t", name));
    }
  }

  public Run people(String in, Object... args) {
    Stream<Object> command = Stream.concat(Stream.of("people"), Stream.of(args));
    return Run.piped(in, Stream.concat(command, Stream.of("--store", url)).toArray());
  }

  public Run erase(String names) {
    return people(names, "erase", "--yes", "--no-wait", "-");
  }
}
