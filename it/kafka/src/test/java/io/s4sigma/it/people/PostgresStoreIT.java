package io.s4sigma.it.people;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.erasure.StoreException;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.local.postgres.LocalPostgres;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A store on a real server, with the documented grants. Each client has its role's login. */
@Tag("slow")
class PostgresStoreIT {
  private static LocalPostgres server;
  private static int databases;

  private final Clients clients = Stores.clients();
  private final String topic = TestKafka.newTopic("people", 1);
  private final String database = "people" + databases++;
  private Producer<String, String> writer;

  @BeforeAll
  static void start() {
    server = LocalPostgres.start();
    for (String role : List.of("s4_owner", "s4_reader", "s4_writer", "s4_eraser")) {
      server.sql(
          LocalPostgres.DATABASE,
          "CREATE ROLE %s LOGIN PASSWORD '%s'".formatted(role, server.password()));
    }
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @BeforeEach
  void init() {
    server.sql(LocalPostgres.DATABASE, "CREATE DATABASE " + database + " OWNER s4_owner");
    Stores.init(as("s4_owner"));
    sql("s4_owner", new DocPage("reference/person-store.md").block("sql", "GRANT"));
    writer = Stores.writer(clients, as("s4_writer"));
  }

  @AfterEach
  void close() throws Exception {
    clients.close();
  }

  private StoreSettings as(String role) {
    return Stores.login(server, database, role);
  }

  private String sql(String role, String statements) {
    return server.sql(database, "SET ROLE " + role + ";" + statements).strip();
  }

  private void send(String name, String value) {
    Sending.result(writer.send(new ProducerRecord<>(topic, name, value)));
  }

  private KafkaConsumer<String, String> reader(StoreSettings store) {
    var settings = Stores.with(clients.consumerSettings(), store);
    return Reading.assign(clients.closeLater(new KafkaConsumer<>(settings)), topic);
  }

  @Test
  void eachRoleCanDoItsWork() throws Exception {
    send("ann", "a");
    send("bob", "b");
    var running = reader(as("s4_reader"));
    assertThat(Reading.toEnd(running).values()).containsExactly("a", "b");

    Stores.erase(as("s4_eraser"), "ann");
    send("ann", "back");

    running.seekToBeginning(running.assignment());
    assertThat(Reading.toEnd(running).values()).containsExactly("b", "back");
    assertThat(StoreAdmin.init(as("s4_owner"), Stores.LIMIT)).isFalse();
  }

  @Test
  void readersOnlyReadAndWritersCannotErase() {
    send("ann", "a");
    List<String> changes =
        List.of(
            "UPDATE s4_people SET digest = NULL, secret = NULL, erasure = 1",
            "UPDATE s4_people SET secret = digest",
            "INSERT INTO s4_people (id, erasure) VALUES (1, 1)",
            "DELETE FROM s4_people",
            "TRUNCATE s4_people",
            "UPDATE s4_store SET recheck_ms = 999999",
            "UPDATE s4_name_key SET secret = ''");
    changes.forEach(change -> denied("s4_writer", change));
    changes.forEach(change -> denied("s4_reader", change));
    denied("s4_reader", "SELECT secret FROM s4_name_key");
    denied("s4_reader", "SELECT digest FROM s4_people");
    denied("s4_reader", "INSERT INTO s4_people (id, digest, secret) VALUES (1, '', '')");
    denied("s4_eraser", "DELETE FROM s4_people");

    assertThatThrownBy(() -> Stores.erase(as("s4_writer"), "ann"))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("grants");
    refused(() -> Stores.writer(clients, as("s4_reader")), "grants");
    assertThat(Reading.toEnd(reader(as("s4_reader"))).values()).containsExactly("a");
  }

  private void denied(String role, String statement) {
    assertThatThrownBy(() -> sql(role, statement), statement)
        .hasMessageContaining("permission denied");
  }

  private void refused(Runnable start, String message) {
    assertThatThrownBy(start::run)
        .rootCause()
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining(server.password());
  }

  @Test
  void aMistypedUrlOrLoginIsAnErrorAtTheStart(@TempDir Path folder) throws IOException {
    refused(() -> reader(Stores.login(server, "mistyped", "s4_reader")), "Check the URL");
    refused(() -> reader(Stores.login(server, LocalPostgres.DATABASE, "s4_reader")), "no tables");
    refused(() -> reader(as("nobody")), "the password");
    Path saved = folder.resolve("password");
    StoreSettings login =
        new StoreSettings(server.url(database), "s4_reader", saved.toString(), Stores.LIMIT);
    refused(() -> reader(login), "does not exist");

    Files.writeString(saved, "\uFEFF" + server.password() + " \r\n\r\n");
    send("ann", "a");
    assertThat(Reading.toEnd(reader(login)).values()).containsExactly("a");
  }

  @Test
  void aServerThatCannotBeVerifiedIsAnErrorAtTheStart(@TempDir Path folder) throws Exception {
    Path data = server.dataFolder();
    Path ours = certificate(data);
    Files.setOwner(data.resolve("server.key"), Files.getOwner(data));
    server.sql(database, "ALTER SYSTEM SET ssl = on");
    server.stop();
    server.startAgain();
    String verified = server.url(database) + "?sslmode=verify-full&sslrootcert=";
    send("ann", "a");

    assertThat(Reading.toEnd(reader(at(verified + ours))).values()).containsExactly("a");
    refused(() -> reader(at(verified + folder.resolve("none"))), "could not be verified");
    Path other = certificate(folder);
    refused(() -> reader(at(verified + other)), "could not be verified");
    String misnamed = verified.replace("127.0.0.1", "localhost") + ours;
    refused(() -> reader(at(misnamed)), "could not be verified");
  }

  private static StoreSettings at(String url) {
    return new StoreSettings(url, "s4_reader", server.passwordFile().toString(), Stores.LIMIT);
  }

  private static Path certificate(Path folder) throws Exception {
    String command =
        "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test"
            + " -addext subjectAltName=IP:127.0.0.1 -keyout server.key -out server.crt";
    Process openssl = new ProcessBuilder(command.split(" ", -1)).directory(folder.toFile()).start();
    assertThat(openssl.waitFor()).isZero();
    return folder.resolve("server.crt");
  }

  @Test
  void anOutagePastTheLimitStopsEveryRecordAndSkipsNone() throws Exception {
    send("ann", "a");
    send("bob", "b");
    var running = reader(as("s4_reader"));
    Reading.toEnd(running);
    running.seekToBeginning(running.assignment());

    server.stop();
    KafkaConsumer<String, String> late;
    try {
      Thread.sleep(Stores.LIMIT.toMillis() + 1);
      late = reader(as("s4_eraser"));
      assertThatThrownBy(() -> send("ann", "refused")).hasMessageContaining("keys-unavailable");
      for (var reader : List.of(running, late)) {
        assertThatThrownBy(() -> reader.poll(Duration.ofMinutes(1)))
            .isInstanceOf(RecordDeserializationException.class)
            .cause()
            .hasMessageStartingWith("keys-unavailable");
      }
      assertThat(clients.keyring.metric("person-store-down")).isEqualTo(1L);
    } finally {
      server.startAgain();
    }

    patiently().until(() -> clients.keyring.metric("person-store-down").equals(0L));
    send("ann", "c");
    assertThat(Reading.toEnd(running).values()).containsExactly("a", "b", "c");
    assertThat(Reading.toEnd(late).values()).containsExactly("a", "b", "c");
  }

  @Test
  void afterARestoreTheSavedMarksEraseAgainAndAWriterDropsTheKeysThatWereLost() throws Exception {
    send("ann", "erased after the backup");
    send("bob", "kept");
    server.run("pg_dump", "--format=custom", "--file=people.dump", database);
    send("cyd", "came and went");
    send("dee", "lost");
    Stores.erase(as("s4_eraser"), "ann");
    Stores.erase(as("s4_eraser"), "cyd");
    List<Long> marks = new ArrayList<>();
    try (StoreAdmin admin = StoreAdmin.open(as("s4_eraser"))) {
      admin.forEachErased(marks::add);
    }

    server.run(
        "pg_restore", "--clean", "--single-transaction", "--dbname=" + database, "people.dump");
    try (StoreAdmin admin = StoreAdmin.open(as("s4_eraser"))) {
      assertThat(admin.erase(marks.get(0))).as("the restore brought her back").isTrue();
      assertThat(admin.mark(marks.get(1))).isTrue();
    }
    Thread.sleep(Stores.LIMIT.toMillis() + 1);
    send("dee", "under a new key");

    Reading<String, String> reading = Reading.pastFailures(reader(as("s4_reader")));
    assertThat(reading.values()).containsExactly("kept", "under a new key");
    assertThat(reading.failures()).hasSize(1).containsEntry(3L, Reason.UNKNOWN_KEY);
  }

  @Test
  void theTableKeepsAnErasedKeyUntilItIsRewrittenAndTheLogLonger() throws Exception {
    send("ann", "a");
    send("bob", "b");
    sql("s4_owner", "ANALYZE s4_people");
    String hex =
        sql("s4_owner", "SELECT encode(secret, 'hex') FROM s4_people ORDER BY made LIMIT 1");
    String key = new String(HexFormat.of().parseHex(hex), StandardCharsets.ISO_8859_1);
    String oid = sql("s4_owner", "SELECT oid FROM pg_database WHERE datname = current_database()");

    Stores.erase(as("s4_eraser"), "ann");
    assertThat(holds("base/" + oid, key)).isTrue();

    server.sql(database, "VACUUM FULL s4_people");
    assertThat(holds("base/" + oid, key)).isFalse();
    assertThat(holds("pg_wal", key)).isTrue();
  }

  private boolean holds(String folder, String key) throws IOException {
    server.sql(database, "CHECKPOINT");
    try (Stream<Path> files = Files.list(server.dataFolder().resolve(folder))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        if (Files.readString(file, StandardCharsets.ISO_8859_1).contains(key)) {
          return true;
        }
      }
    }
    return false;
  }
}
