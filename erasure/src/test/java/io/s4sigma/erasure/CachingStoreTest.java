package io.s4sigma.erasure;

import static io.s4sigma.erasure.TestStore.LONG;
import static io.s4sigma.erasure.TestStore.SHORT;
import static io.s4sigma.erasure.TestStore.keyOf;
import static io.s4sigma.erasure.TestStore.waitOut;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.people.StoreSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.config.ConfigException;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CachingStoreTest {
  @TempDir Path folder;
  private TestStore store;

  private TestStore open(Duration limit) {
    store = new TestStore(folder, limit);
    return store;
  }

  @AfterEach
  void close() {
    if (store != null) {
      store.close();
    }
  }

  private static void failsAs(Outcome outcome, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(S4Exception.class, e -> assertThat(e.outcome()).isEqualTo(outcome));
  }

  @Test
  void allClientsGetOneKeyForANameAndAnotherForTheNext() {
    long ann = keyOf(open(LONG).client(), "ann").id();

    assertThat(keyOf(store.client(), "ann").id()).isEqualTo(ann);
    assertThat(keyOf(store.client(), "Ann").id()).isNotEqualTo(ann);
    assertThat(store.client().find(ann).id()).isEqualTo(ann);
  }

  @Test
  void anIdThatTheStoreNeverHadIsNotTakenForErased() {
    failsAs(Outcome.UNKNOWN_KEY, () -> open(LONG).client().find(7));
  }

  @Test
  void aCachedKeyNeedsNoQuery() {
    CachingStore client = open(LONG).client();
    PersonalKey ann = keyOf(client, "ann");
    store.sql("DROP TABLE s4_people");

    assertThat(keyOf(client, "ann")).isSameAs(ann);
    assertThat(client.find(ann.id())).isSameAs(ann);
    failsAs(Outcome.MISCONFIGURED, () -> keyOf(client, "bob"));
  }

  /** The clients' own setting is an hour, so it is the store's limit that counts. */
  @Test
  void anErasureReachesABusyKeyWithinTheStoresLimitAndSparesTheOthers() {
    CachingStore writer = open(SHORT).client();
    CachingStore reader = store.client();
    PersonalKey bob = keyOf(writer, "bob");
    for (int round = 0; round < 2; round++) {
      long ann = keyOf(writer, "ann").id();
      reader.find(ann);

      store.erase("ann");
      for (long end = System.nanoTime() + SHORT.toNanos(); System.nanoTime() - end <= 0; ) {
        keyOf(writer, "ann");
      }

      failsAs(Outcome.ERASED, () -> reader.find(ann));
      long back = keyOf(writer, "ann").id();
      assertThat(back).isNotEqualTo(ann);
      assertThat(reader.find(back).id()).isEqualTo(back);
      assertThat(keyOf(writer, "bob")).as("still cached").isSameAs(bob);
    }
  }

  @Test
  void moreErasuresThanOneAnswerHoldsAreAllHeeded() throws Exception {
    CachingStore client = open(SHORT).client();
    long ann = keyOf(client, "ann").id();
    try (Database database = new Database(store.settings, true)) {
      database.transaction(
          on -> {
            Database.update(on, "UPDATE s4_people SET digest = NULL, secret = NULL, erasure = 1");
            Database.update(
                on,
                "WITH RECURSIVE n(i) AS (SELECT 2 UNION ALL SELECT i + 1 FROM n WHERE i <= ?)"
                    + " INSERT INTO s4_people (id, erasure) SELECT i, i FROM n",
                Queries.MAX_ERASURES);
            return Database.update(
                on, "UPDATE s4_store SET last_erasure = ?", Queries.MAX_ERASURES + 1);
          });
    }
    waitOut();

    failsAs(Outcome.ERASED, () -> client.find(ann));
  }

  @Test
  void aRowThatWasReadBeforeAnErasureIsNotKeptAfterItsRecheck() {
    long ann = keyOf(open(LONG).client(), "ann").id();
    try (Database database = new Database(store.settings, false)) {
      Queries queries = new Queries(database);
      KnownPeople known = new KnownPeople(queries.recheck(0, 0), 10);
      KnownPeople.Question asked = known.ask();
      Queries.Lookup slow = queries.byId(ann, 0);

      store.erase("ann");
      assertThat(known.follow(queries.recheck(0, 0))).isTrue();
      known.remember(asked, slow, null);

      assertThat(slow.person().key()).isNotNull();
      assertThat(known.key(ann)).isNull();
    }
  }

  @Test
  void withoutTheStoreEvenCachedKeysFailAfterTheLimitUntilItIsBack() throws Exception {
    CachingStore client = open(SHORT).client();
    PersonalKey ann = keyOf(client, "ann");

    Path away = Files.move(store.file, folder.resolve("away"));
    waitOut();
    failsAs(Outcome.KEYS_UNAVAILABLE, () -> client.find(ann.id()));
    failsAs(Outcome.KEYS_UNAVAILABLE, () -> keyOf(client, "ann"));
    assertThat(client.isDown()).isTrue();
    assertThat(store.file).as("made by a client").doesNotExist();

    Files.move(away, store.file);
    await().until(() -> !client.isDown());
    assertThat(keyOf(client, "ann")).isSameAs(ann);
  }

  @Test
  void aWriterStopsUsingAKeyThatARestoreHasLost() throws Exception {
    CachingStore writer = open(SHORT).client();
    keyOf(writer, "ann");
    Path backup = store.backUp();
    long lost = keyOf(writer, "bob").id();

    store.restore(backup);
    keyOf(store.client(), "takes the lost row's number");
    waitOut();

    long anew = keyOf(writer, "bob").id();
    assertThat(anew).isNotEqualTo(lost);
    assertThat(store.client().find(anew).id()).isEqualTo(anew);
    failsAs(Outcome.UNKNOWN_KEY, () -> writer.find(lost));
  }

  @Test
  void aMarkForTheNewestLostKeyDoesNotHideThatOthersWereLost() throws Exception {
    CachingStore writer = open(LONG).client();
    Path backup = store.backUp();
    long lost = keyOf(writer, "bob").id();
    long newest = keyOf(writer, "ann").id();

    Files.write(store.file, Files.readAllBytes(backup));
    try (StoreAdmin admin = StoreAdmin.open(store.settings)) {
      assertThat(admin.mark(newest)).isTrue();
    }
    keyOf(writer, "makes it ask");

    assertThat(keyOf(writer, "bob").id()).isNotEqualTo(lost);
  }

  @Test
  void anErasureAfterARestoreIsHeededThoughEarlierOnesWereUndone() throws Exception {
    CachingStore client = open(SHORT).client();
    List.of("a", "b", "c").forEach(name -> keyOf(client, name));
    long ann = keyOf(client, "ann").id();
    Path backup = store.backUp();
    List.of("a", "b", "c").forEach(store::erase);
    waitOut();
    client.find(ann);

    store.restore(backup);
    store.erase("ann");
    waitOut();

    failsAs(Outcome.ERASED, () -> client.find(ann));
  }

  @Test
  void aWriterTakesTheNameKeyOfAStoreThatWasMadeAnew() throws Exception {
    CachingStore writer = open(SHORT).client();
    writer.start(true);
    Path other = Files.createDirectory(folder.resolve("other"));
    store.restore(new TestStore(other, SHORT).file);
    waitOut();

    assertThat(keyOf(writer, "ann").id()).isEqualTo(keyOf(store.client(), "ann").id());
  }

  @Test
  void aFullCacheForgetsPeopleAndFindsThemAgain() {
    CachingStore small = open(LONG).client(4);
    List<PersonalKey> first = IntStream.range(0, 12).mapToObj(i -> keyOf(small, "p" + i)).toList();
    List<PersonalKey> again = IntStream.range(0, 12).mapToObj(i -> keyOf(small, "p" + i)).toList();

    assertThat(again).map(PersonalKey::id).isEqualTo(first.stream().map(PersonalKey::id).toList());
    assertThat(again).filteredOn(first::contains).as("kept all along").hasSizeLessThanOrEqualTo(4);
  }

  @Test
  void anErasureReachesAWriterWhoseCacheHasTurnedOverByReading() throws Exception {
    CachingStore small = open(SHORT).client(4);
    CachingStore other = store.client();
    long ann = keyOf(small, "ann").id();
    IntStream.range(0, 20).forEach(i -> small.find(keyOf(other, "p" + i).id()));

    store.erase("ann");
    waitOut();

    assertThat(keyOf(small, "ann").id()).isNotEqualTo(ann);
  }

  @Test
  void aStoredKeyThatDoesNotFitItsIdIsRefusedByWritersAndReaders() {
    long ann = keyOf(open(LONG).client(), "ann").id();
    store.sql("UPDATE s4_people SET secret = zeroblob(32)");

    failsAs(Outcome.MISCONFIGURED, () -> keyOf(store.client(), "ann"));
    failsAs(Outcome.MISCONFIGURED, () -> store.client().find(ann));
  }

  @Test
  void whatIsNoStoreOfThisVersionIsRefusedAtTheStart() throws Exception {
    open(LONG).sql("UPDATE s4_store SET version = 2");
    store.sql("ALTER TABLE s4_people RENAME erasure TO changed_in_version_2");

    refuses(store.file, "has version 2");
    refuses(folder.resolve("mistyped.db"), "s4 people init");
    refuses(Files.createFile(folder.resolve("empty.db")), "has no tables");
    refuses(Files.writeString(folder.resolve("text"), "ann\n".repeat(99)), "is no SQLite file");
    assertThat(folder.resolve("mistyped.db")).doesNotExist();
  }

  private static void refuses(Path file, String message) {
    CachingStore client = new CachingStore(StoreSettings.of("jdbc:sqlite:" + file), 10);
    assertThatThrownBy(() -> client.start(false))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(message);
    client.stop();
  }
}
