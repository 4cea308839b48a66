package io.s4sigma.streams.copy;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.erasure.StoreAdmin;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.common.utils.Utils;

/** A SQLite store that makes and erases people. */
public final class TestStore {
  public final String url;

  public TestStore(Path file) {
    url = "jdbc:sqlite:" + file;
    StoreAdmin.init(StoreSettings.of(url), Duration.ofMillis(100));
  }

  public PersonalKey key(String name) {
    Map<String, String> settings =
        Map.of("s4.key", Secret.random().reveal(), "s4.person", "key", "s4.person.store", url);
    try (Sealer sealer = new Sealer(Settings.parse(settings))) {
      return sealer.people().named("any", name);
    }
  }

  /** Returns once every client must know of it. */
  public void erase(PersonalKey person) {
    try (StoreAdmin admin = StoreAdmin.open(StoreSettings.of(url))) {
      admin.erase(person.id());
      Utils.sleep(admin.recheck().toMillis() + 1);
    }
  }
}
