package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.erasure.StoreAdmin;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.postgres.LocalPostgres;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Copies of topics whose records are people's, some of whom are erased. */
@Timeout(300)
class ErasedCopyIT {
  private static final Secret OLD = Secret.random(Format.V3);
  private static final Secret NEW = Secret.random(Format.V3);

  private String in = TestKafka.newTopic("people", 1, CopyIT.FOR_EVER);
  private final String out = in + "-2";

  @TempDir Path folder;
  private final Map<String, String> store = new HashMap<>();
  private App app;

  @BeforeEach
  void configure() {
    app = new App(folder).set("s4.keyring", keyring());
    useNewStore(Map.of("s4.person.store", "jdbc:sqlite:" + folder.resolve("people.db")));
  }

  private void useNewStore(Map<String, String> settings) {
    store.putAll(settings);
    store.forEach(app::set);
    StoreAdmin.init(StoreSettings.of(writer()), Duration.ofMillis(100));
  }

  private static String keyring(RecordKeySecret... secrets) {
    List<KeyEntry> keys =
        List.of(new KeyEntry(OLD, false, List.of()), new KeyEntry(NEW, true, List.of()));
    return KeyringWriter.reveal(new Keyring(keys, null, List.of(secrets)));
  }

  private Settings writer() {
    Map<String, String> settings = new HashMap<>(store);
    settings.putAll(Map.of("s4.key", OLD.reveal(), "s4.person", "key"));
    return Settings.parse(settings);
  }

  /** Each is KEY=PERSON, or just a key for a value that is nobody's. */
  private void write(String... records) {
    List<ProducerRecord<byte[], byte[]>> all = new ArrayList<>();
    try (Sealer sealer = new Sealer(writer())) {
      for (String record : records) {
        String[] parts = record.split("=", -1);
        byte[] value =
            sealer.seal(
                sealer.unordered(in, 0),
                Log.bytes(record),
                RecordKey.NULL,
                parts.length == 1 ? null : sealer.people().named(in, parts[1]));
        all.add(new ProducerRecord<>(in, 0, Log.bytes(parts[0]), value));
      }
    }
    Log.write(all);
  }

  private void erase(String name) {
    try (Sealer sealer = new Sealer(writer());
        StoreAdmin admin = StoreAdmin.open(StoreSettings.of(writer()))) {
      admin.erase(sealer.people().named(in, name).id());
      Utils.sleep(admin.recheck().toMillis() + 1);
    }
  }

  private App.Result copy(String operation, String... more) {
    List<String> options = new ArrayList<>(List.of(more));
    options.add("--create-topics");
    return app.toTheEnd(operation, in, out, options.toArray(String[]::new));
  }

  private List<String> keysOfTheCopy() {
    return Log.read(out).stream().map(record -> Log.text(record.key())).toList();
  }

  @Test
  void rekeyLeavesOutWhoIsErasedAndALaterErasureReachesTheCopy() {
    write("a=ann", "b=bob", "a=ann", "c=cat", "n", "a=ann");
    erase("ann");

    assertThat(copy("rekey").succeeded().err()).contains("3 copied", "3 erased and left out");
    assertThat(keysOfTheCopy()).containsExactly("b", "c", "n");

    erase("bob");
    Log.commit(in, in, 0, 2);
    assertThat(app.verify(in, out, "--move-group", in).succeeded().out())
        .contains("2 records in 1 partitions, and 4 erased, of which the copy holds 1");
    assertThat(Log.positions(in).get(new TopicPartition(out, 0)).offset())
        .isEqualTo(Log.read(out).get(1).offset());

    write("a=ann");
    assertThat(app.verify(in, out).out()).contains("the first left over is " + in + "-0 offset 6");
    app.set("s4.person.store", null).verify(in, out).failed(2, "store");
  }

  @Test
  @Tag("slow")
  void aCopyThatHasHadOnlyErasedRecordsGoesOnAndMayBeTrimmed() {
    write("a=ann", "a=ann");
    erase("ann");
    assertThat(copy("decrypt", "--json").succeeded().out()).contains("\"erased\":2");
    assertThat(Log.ends(out)).containsValue(0L);

    write("b=bob", "a=eve", "c=cat");
    erase("eve");
    copy("decrypt").succeeded();
    assertThat(Log.texts(out)).containsExactly("b=bob", "c=cat");

    Log.cut(in, 3);
    Log.cut(out, 1);
    copy("decrypt").succeeded();

    erase("cat");
    App.Result result = app.verify(in, out);
    assertThat(result.exitCode()).isOne();
    assertThat(result.out()).contains("erased, but not in the copy");
  }

  @Test
  @Tag("slow")
  void anOlderValueNeverPassesForAnErasedOneUntilTheOwnerSendsATombstone() {
    in =
        TestKafka.newTopic(
            "table",
            1,
            Map.of("cleanup.policy", "compact", "min.compaction.lag.ms", "3000000000000"));
    write("stale", "stale=ann", "gone=ann", "gone=ann", "renewed", "renewed=ann", "renewed=bob");
    erase("ann");
    String finding =
        "for 1 record keys, whose latest value is erased and left out. See the records at "
            + in
            + "-0 offset 1";

    copy("rekey").failed(1, finding);
    copy("rekey").failed(1, finding);
    app.verify(in, out).failed(1, finding);

    Log.write(List.of(new ProducerRecord<>(in, Log.bytes("stale"), null)));
    copy("rekey").succeeded();
    app.verify(in, out).succeeded();
  }

  @Test
  @Tag("slow")
  void anOldTopicBecomesErasableAndNoLaterRunForgetsThat() {
    app.set("s4.keyring", keyring(RecordKeySecret.random(List.of(out))));
    Log.write(List.of(new ProducerRecord<>(in, Log.bytes("ann"), Log.bytes("plain"))));
    write("bob", "ann", "ann=ann");
    copy("encrypt").failed(2, "s4.person");
    copy("encrypt", "--person", "key").succeeded();

    write("ann");
    copy("encrypt", "--person", "none").failed(2, "began with s4.person=key");
    copy("encrypt", "--person", "key").succeeded();
    erase("ann");

    App.Result result = app.verify(in, out, "--person", "key").succeeded();
    assertThat(result.out()).contains("1 records in 1 partitions, and 4 erased");
    assertThat(result.err())
        .contains("3 records are erased in the copy, but can be read in the input");
  }

  @Test
  @Tag("slow")
  void verifyFindsACopyThatTookItsPeopleFromAnotherPlace() {
    var record = new ProducerRecord<>(in, Log.bytes("ann"), Log.bytes("plain"));
    record.headers().add("tenant", Log.bytes("acme"));
    Log.write(List.of(record));
    copy("encrypt", "--person", "header:tenant").succeeded();

    app.verify(in, out, "--person", "header:tenant").succeeded();
    App.Result result = app.verify(in, out, "--person", "key");
    assertThat(result.exitCode()).isOne();
    assertThat(result.out()).contains("not the one that s4.person names");
  }

  @Test
  @Tag("slow")
  void aDecryptedCopyNeedsNoPeopleUnlessTheFlagAsksForThem() {
    write("a=ann");
    app.set("s4.person", "key");
    copy("decrypt").succeeded();

    assertThat(app.verify(in, out).succeeded().err()).contains("the copy is not encrypted");
    app.verify(in, out, "--person", "key").failed(1, "values without a person");
  }

  @Test
  @Tag("slow")
  void theWrongStoreLeavesNoHoleAndVerifyFindsAValueWithoutAPerson() {
    String other = "jdbc:sqlite:" + folder.resolve("other.db");
    StoreAdmin.init(StoreSettings.of(other), Duration.ofMillis(100));
    String letters = "--dead-letter-topic=" + in + "-dead";
    write("n", "a=ann");

    copy("rekey", letters, "--store", other).failed(3, "does not know");
    copy("rekey", letters).succeeded();

    assertThat(keysOfTheCopy()).containsExactly("n", "a");
    app.verify(in, out, "--person", "key").failed(1, "values without a person");
  }

  @Test
  @Tag("slow")
  void rekeyAndVerifyNeedOnlyAReadersRightsInTheStore() {
    try (LocalPostgres server = LocalPostgres.start()) {
      useNewStore(
          Map.of(
              "s4.person.store", server.url(),
              "s4.person.store.user", LocalPostgres.ADMIN,
              "s4.person.store.password.file", server.passwordFile().toString()));
      server.sql(
          LocalPostgres.DATABASE,
          "CREATE USER reader PASSWORD '%s'; GRANT SELECT ON s4_store, s4_people TO reader;"
              .formatted(server.password()));
      write("a=ann", "b=bob");
      erase("ann");
      app.set("s4.person.store.user", "reader");

      copy("rekey", "--person", "key").failed(2, "grants");
      copy("rekey").succeeded();

      erase("bob");
      assertThat(app.verify(in, out).succeeded().out())
          .contains("2 erased, of which the copy holds 1");
    }
  }
}
