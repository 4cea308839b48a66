package io.s4sigma.it.streams;

import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.core.records.Blame;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4SerializationException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.serialization.StringDeserializer;

/** A keyring and a new store of personal keys in SQLite. */
final class PeopleStore {
  static final String ERASED = "(erased)";
  private static final Duration RECHECK = Duration.ofMillis(100);

  final Map<String, String> keyring;
  private final String url;
  private final S4Deserializer<String> reader;

  /** {@code hidden} are the patterns of record-key secrets. */
  PeopleStore(Path folder, String... hidden) {
    keyring = MarkedKeys.keyring(hidden);
    url = "jdbc:sqlite:" + folder.resolve("people.db");
    StoreAdmin.init(StoreSettings.of(url), RECHECK);
    reader = new S4Deserializer<>(new StringDeserializer(), reader());
  }

  Map<String, Object> reader() {
    Map<String, Object> settings = new HashMap<>(keyring);
    settings.put("s4.person.store", url);
    return settings;
  }

  Map<String, Object> writer(String person) {
    Map<String, Object> settings = reader();
    settings.put("s4.person", person);
    return settings;
  }

  /** The guide's settings, with S4Serde as the default. */
  Map<String, Object> documented() {
    Map<String, Object> settings = new DocPage("guides/streams.md").properties("People");
    settings.putAll(Keys.asDefault(reader()));
    return settings;
  }

  /** Returns once every client knows of it. */
  void erase(String name) throws InterruptedException {
    try (StoreAdmin admin = StoreAdmin.open(StoreSettings.of(url))) {
      admin.erase(admin.find(PersonName.of(name)).orElseThrow());
    }
    Thread.sleep(RECHECK.toMillis() + 1);
  }

  long liveKeys() {
    try (StoreAdmin admin = StoreAdmin.open(StoreSettings.of(url))) {
      return admin.counts().live();
    }
  }

  /** The value, or {@link #ERASED}. */
  String open(String topic, byte[] value) {
    try {
      return reader.deserialize(topic, value);
    } catch (S4SerializationException e) {
      if (!Blame.isErased(e)) {
        throw e;
      }
      return ERASED;
    }
  }
}
