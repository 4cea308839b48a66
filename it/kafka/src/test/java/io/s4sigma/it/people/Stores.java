package io.s4sigma.it.people;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.TestKeyring;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.local.postgres.LocalPostgres;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Stores with a short limit, and clients of them. */
public final class Stores {
  public static final Duration LIMIT = Duration.ofSeconds(1);

  private Stores() {}

  /** With a key of format 3. */
  public static Clients clients() {
    return new Clients(new TestKeyring(Secret.random(Format.V3, false)));
  }

  public static StoreSettings init(StoreSettings store) {
    assertThat(StoreAdmin.init(store, LIMIT)).isTrue();
    return store;
  }

  public static StoreSettings login(LocalPostgres server, String database, String user) {
    return new StoreSettings(server.url(database), user, server.passwordFile().toString(), LIMIT);
  }

  /** A client's settings with a store. */
  public static Map<String, Object> with(Map<String, Object> client, StoreSettings store) {
    return Clients.with(
        client,
        "s4.person.store",
        store.url(),
        "s4.person.store.user",
        store.user(),
        "s4.person.store.password.file",
        store.passwordFile());
  }

  /** The settings of a producer whose record keys are its people. */
  public static Map<String, Object> writerSettings(Clients clients) {
    return clients.producerSettings(
        "s4.person",
        "key",
        "key.serializer",
        S4KeySerializer.class.getName(),
        "s4.record.key.serializer",
        StringSerializer.class.getName());
  }

  static KafkaProducer<String, String> writer(Clients clients, StoreSettings store) {
    return clients.closeLater(new KafkaProducer<>(with(writerSettings(clients), store)));
  }

  /** Erases, and waits as the tool does. */
  static void erase(StoreSettings store, String name) throws InterruptedException {
    try (StoreAdmin admin = StoreAdmin.open(store)) {
      assertThat(admin.erase(admin.find(PersonName.of(name)).orElseThrow())).isTrue();
      admin.scrub();
      Thread.sleep(admin.recheck().toMillis() + 1);
    }
  }
}
