package io.s4sigma.erasure;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A store in SQLite, and clients of it that share nothing. */
final class TestStore implements AutoCloseable {
  static final Duration SHORT = Duration.ofMillis(400);
  static final Duration LONG = Duration.ofHours(1);

  final Path file;
  final StoreSettings settings;
  private final List<CachingStore> clients = new ArrayList<>();

  TestStore(Path folder, Duration limit) {
    file = folder.resolve("people.db");
    settings = new StoreSettings("jdbc:sqlite:" + file, "", "", LONG);
    assertThat(StoreAdmin.init(settings, limit)).isTrue();
  }

  CachingStore client() {
    return client(1000);
  }

  CachingStore client(int capacity) {
    CachingStore client = new CachingStore(settings, capacity);
    clients.add(client);
    return client;
  }

  static PersonalKey keyOf(CachingStore client, String name) {
    return client.keyOf(PersonName.of(name));
  }

  void erase(String name) {
    try (StoreAdmin admin = StoreAdmin.open(settings)) {
      assertThat(admin.erase(admin.find(PersonName.of(name)).orElseThrow())).isTrue();
    }
  }

  void sql(String statement, Object... parameters) {
    try (Database database = new Database(settings, true)) {
      database.call(on -> Database.update(on, statement, parameters));
    }
  }

  byte[] bytes(String query, Object... parameters) {
    try (Database database = new Database(settings, true)) {
      return database
          .call(on -> Database.query(on, row -> row.getBytes(1), query, parameters))
          .get(0);
    }
  }

  Path backUp() throws IOException {
    return Files.copy(file, file.resolveSibling("backup"));
  }

  void restore(Path backup) throws IOException {
    Files.move(backup, file, StandardCopyOption.ATOMIC_MOVE);
  }

  /** As long as {@code s4 people erase} waits. */
  static void waitOut() throws InterruptedException {
    Thread.sleep(SHORT.toMillis() + 1);
  }

  @Override
  public void close() {
    clients.forEach(CachingStore::stop);
  }
}
