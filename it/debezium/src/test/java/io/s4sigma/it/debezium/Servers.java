package io.s4sigma.it.debezium;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.connect.ConnectHome;
import io.s4sigma.local.connect.Worker;
import io.s4sigma.local.postgres.LocalPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** PostgreSQL and a distributed worker with Debezium, which all tests share until the JVM exits. */
final class Servers {
  static final DocPage PAGE = new DocPage("guides/debezium.md");
  static final String CONFIG_TOPIC = "connect-config";
  static final String OFFSET_TOPIC = "connect-offset";
  static final String STATUS_TOPIC = "connect-status";

  private static Servers shared;

  final LocalPostgres postgres =
      LocalPostgres.start(Map.of("wal_level", "logical", "max_replication_slots", "50"));
  final Secret key = Secret.random(Format.V3);
  final Path keyring;
  final Path passwords;
  final Worker worker;

  private Servers() throws IOException {
    ConnectHome home = ConnectHome.install();
    home.addToPlugin(new DocPage("guides/connect.md").unzipped("s4sigma-erasure"));
    keyring = home.keyring(key);
    passwords = Files.createDirectory(home.file("passwords"));
    for (String user : List.of("debezium", "sink", "people_writer", "people_reader")) {
      admin().run("CREATE USER " + user + " PASSWORD '" + postgres.password() + "'");
      Files.writeString(passwords.resolve(user + ".password"), postgres.password());
    }
    admin().run("ALTER USER debezium REPLICATION");

    Map<String, String> settings = new HashMap<>();
    PAGE.properties("Worker").forEach((name, value) -> settings.put(name, (String) value));
    settings.put("bootstrap.servers", TestKafka.bootstrapServers());
    settings.put("group.id", "connect");
    settings.put(
        "plugin.path", home.pluginPath() + "," + Path.of("target/connectors").toAbsolutePath());
    Map.of("config", CONFIG_TOPIC, "offset", OFFSET_TOPIC, "status", STATUS_TOPIC)
        .forEach(
            (store, topic) -> {
              settings.put(store + ".storage.topic", topic);
              settings.put(store + ".storage.replication.factor", "1");
            });
    settings.put("offset.storage.partitions", "1");
    settings.put("status.storage.partitions", "1");
    // The JDBC sink reports a failure only at its next turn, which this brings about.
    settings.put("offset.flush.interval.ms", "500");
    settings.put("consumer.fetch.max.wait.ms", "50");
    worker = home.start(settings, Worker.QUICK).ready();
  }

  static synchronized Servers shared() {
    if (shared == null) {
      try {
        shared = new Servers();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return shared;
  }

  Database admin() {
    return database(LocalPostgres.DATABASE, LocalPostgres.ADMIN);
  }

  /** Every user has the same password. */
  Database database(String name, String user) {
    return new Database(postgres.url(name), user, postgres.password());
  }
}
