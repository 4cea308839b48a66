package io.s4sigma.fields;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.kafka.Jmx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import javax.management.JMException;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;

/** A store of personal keys and a keyring in a folder, with the writers and readers of one test. */
final class TestStore implements AutoCloseable {
  private static final Duration RECHECK = Duration.ofMillis(100);

  private final Deque<AutoCloseable> open = new ArrayDeque<>();
  private final Path keyring;
  private final String url;
  private final StoreAdmin admin;

  TestStore(Path folder) throws IOException {
    keyring = Files.createTempFile(folder, "s4-", ".keyring");
    KeyEntry key = new KeyEntry(Secret.random(Format.V3), true, List.of());
    Files.writeString(keyring, KeyringWriter.reveal(new Keyring(List.of(key), null)));
    url = newStore(folder.resolve("people.db"));
    admin = closeLater(StoreAdmin.open(StoreSettings.of(url)));
  }

  /** Returns its URL. */
  static String newStore(Path file) {
    String url = "jdbc:sqlite:" + file;
    StoreAdmin.init(StoreSettings.of(url), RECHECK);
    return url;
  }

  private <T extends AutoCloseable> T closeLater(T client) {
    open.push(client);
    return client;
  }

  Map<String, Object> settings(String... lines) {
    Map<String, Object> settings = Fields.settings(lines);
    settings.remove("s4.key");
    settings.put("s4.keyring.path", keyring.toString());
    settings.putIfAbsent("s4.person.store", url);
    return settings;
  }

  <T> Serializer<T> writer(Serializer<T> wrapped, String... lines) {
    return closeLater(new S4FieldSerializer<>(wrapped, settings(lines)));
  }

  <T> Deserializer<T> reader(Deserializer<T> wrapped, String... lines) {
    return closeLater(new S4FieldDeserializer<>(wrapped, settings(lines)));
  }

  boolean knows(String name) {
    return admin.find(PersonName.of(name)).isPresent();
  }

  long people() {
    return admin.counts().live();
  }

  /** Returns once no client may trust what it knew before. */
  void erase(String name) throws InterruptedException {
    admin.erase(admin.find(PersonName.of(name)).orElseThrow());
    Thread.sleep(RECHECK.toMillis() + 1);
  }

  /** The counter {@code NAME-total}. */
  long total(String name) throws JMException {
    return (Long) Jmx.metric(keyring.getFileName(), name + "-total");
  }

  @Override
  public void close() throws Exception {
    while (!open.isEmpty()) {
      open.pop().close();
    }
  }
}
