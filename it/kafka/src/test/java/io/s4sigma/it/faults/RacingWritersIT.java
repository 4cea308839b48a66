package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.it.people.Stores;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.local.postgres.LocalPostgres;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Twenty processes meet the same new people at the same time, in both kinds of store. */
@Tag("slow")
class RacingWritersIT {
  private static final int PROCESSES = 20;
  private static final int KILLED = 7;
  private static final int PEOPLE = 40;

  @TempDir Path folder;

  @Test
  void everyAcknowledgedRecordIsReadableThoughSomeWritersAreKilled() throws Exception {
    List<ChildJvm> racers = new ArrayList<>();
    try (LocalPostgres server = LocalPostgres.start();
        Clients clients = Stores.clients()) {
      List<StoreSettings> stores =
          List.of(
              StoreSettings.of("jdbc:sqlite:" + folder.resolve("people.db")),
              Stores.login(server, LocalPostgres.DATABASE, LocalPostgres.ADMIN));
      stores.forEach(store -> StoreAdmin.init(store, Duration.ofMinutes(1)));
      List<String> topics = List.of(TestKafka.newTopic("race", 1), TestKafka.newTopic("race", 1));
      for (int i = 0; i < PROCESSES; i++) {
        racers.add(
            new ChildJvm(
                folder,
                Racer.class,
                Stores.with(Stores.writerSettings(clients), stores.get(1)),
                "racer" + i,
                stores.get(0).url(),
                topics.get(0),
                topics.get(1)));
      }
      for (ChildJvm racer : racers) {
        patiently().until(() -> racer.lines().contains("ready"));
      }

      holdUntilAllHaveDrawnAKey(server, stores.get(0), racers);
      for (int i = 1; i < KILLED; i++) {
        // Each dies at a later person.
        ChildJvm victim = racers.get(i);
        int records = 3 * i;
        patiently().until(() -> acknowledged(victim).size() >= records);
        victim.close();
      }
      for (ChildJvm racer : racers.subList(KILLED, PROCESSES)) {
        racer.finish();
        assertThat(acknowledged(racer)).hasSize(2 * PEOPLE);
      }

      List<String> read = new ArrayList<>();
      for (int i = 0; i < 2; i++) {
        KafkaConsumer<String, String> reader =
            clients.closeLater(
                new KafkaConsumer<>(Stores.with(clients.consumerSettings(), stores.get(i))));
        read.addAll(Reading.toEnd(Reading.assign(reader, topics.get(i))).values());
        try (StoreAdmin admin = StoreAdmin.open(stores.get(i))) {
          assertThat(admin.counts().live()).as("one key for each person").isEqualTo(PEOPLE);
        }
      }
      for (ChildJvm racer : racers) {
        assertThat(read).containsAll(acknowledged(racer));
      }
    } finally {
      racers.forEach(ChildJvm::close);
    }
  }

  /** Lets them read and not insert, so that all find the first person missing. Kills one there. */
  private void holdUntilAllHaveDrawnAKey(
      LocalPostgres server, StoreSettings sqlite, List<ChildJvm> racers) throws Exception {
    try (Connection file = DriverManager.getConnection(sqlite.url());
        Statement fileLock = file.createStatement()) {
      fileLock.execute("BEGIN IMMEDIATE");
      try (Connection postgres =
              DriverManager.getConnection(server.url(), LocalPostgres.ADMIN, server.password());
          Statement lock = postgres.createStatement()) {
        lock.execute("BEGIN; LOCK s4_people IN SHARE MODE");
        Files.createFile(folder.resolve("go"));
        String waiting = "SELECT count(*) FROM pg_locks WHERE NOT granted";
        patiently()
            .until(
                () ->
                    Integer.parseInt(server.sql(LocalPostgres.DATABASE, waiting).strip())
                        >= PROCESSES);
        racers.get(0).close();
      }
      for (ChildJvm racer : racers.subList(1, PROCESSES)) {
        patiently().until(() -> !acknowledged(racer).isEmpty());
      }
    }
  }

  private static List<String> acknowledged(ChildJvm racer) throws Exception {
    return racer.lines().stream().filter(line -> line.startsWith("racer")).toList();
  }

  /** Prints each value once the broker has it. */
  static final class Racer {
    private Racer() {}

    public static void main(String[] args) throws Exception {
      Map<String, Object> settings = ChildJvm.settings();
      try (var sqlite =
              new KafkaProducer<String, String>(Stores.with(settings, StoreSettings.of(args[1])));
          var postgres = new KafkaProducer<String, String>(settings)) {
        sqlite.partitionsFor(args[2]);
        postgres.partitionsFor(args[3]);
        System.out.println("ready");
        while (!Files.exists(Path.of("go"))) {
          Thread.sleep(20);
        }
        for (int person = 0; person < PEOPLE; person++) {
          send(postgres, args[3], person, args[0]);
          send(sqlite, args[2], person, args[0]);
        }
      }
    }

    /** A busy machine may keep SQLite's lock from a process for too long. */
    private static void send(KafkaProducer<String, String> to, String topic, int person, String me)
        throws Exception {
      String value = me + " " + topic + " " + person;
      while (true) {
        try {
          to.send(new ProducerRecord<>(topic, "person" + person, value)).get();
          System.out.println(value);
          return;
        } catch (S4SerializationException e) {
          if (!e.retriable()) {
            throw e;
          }
        }
      }
    }
  }
}
