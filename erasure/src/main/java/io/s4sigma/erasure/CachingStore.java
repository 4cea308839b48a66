package io.s4sigma.erasure;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.PersonStore;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.KnownPeople.Question;
import io.s4sigma.erasure.Queries.Lookup;
import io.s4sigma.erasure.Queries.NameKey;
import java.util.HexFormat;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * A client's store. Every key comes out of the cache, even one that was just read, so that there is
 * one place where its age is judged.
 */
final class CachingStore implements PersonStore {
  /** A round is repeated only if an erasure or a restore has come in between. */
  private static final int MAX_ROUNDS = 20;

  private final Database database;
  private final Queries queries;
  private final Rechecks rechecks;

  CachingStore(StoreSettings settings, int capacity) {
    database = new Database(settings, false);
    queries = new Queries(database);
    rechecks = new Rechecks(database, queries, capacity);
  }

  @Override
  public void start(boolean writes) {
    try {
      KnownPeople known = rechecks.current();
      if (writes) {
        nameKey(known);
      }
    } catch (StoreException e) {
      if (!e.isOutage()) {
        throw new ConfigException(e.getMessage());
      }
    }
  }

  @Override
  public PersonalKey find(long id) {
    for (int round = 0; round < MAX_ROUNDS; round++) {
      KnownPeople known = known();
      PersonalKey key = known.key(id);
      if (key != null) {
        return key;
      } else if (known.isErased(id)) {
        throw S4Exception.fromStore(
            Outcome.ERASED,
            "The record's person was erased, with key %s. Pass over it: it is no tombstone."
                .formatted(HexFormat.of().toHexDigits(id)));
      } else if (isAbsent(known, id)) {
        throw S4Exception.fromStore(
            Outcome.UNKNOWN_KEY,
            ("The store of personal keys at %s does not have key %s. Check that it is the writer's"
                    + " store, and no older backup. If the key is lost for good, mark it with 's4"
                    + " people erase --ids --mark-unknown'.")
                .formatted(database.settings, HexFormat.of().toHexDigits(id)));
      }
    }
    throw unsettled();
  }

  /** Asks the store, and remembers the row if there is one. */
  private boolean isAbsent(KnownPeople known, long id) {
    try {
      Question asked = known.ask();
      return isAbsent(known, asked, queries.byId(id, asked.witness()), null);
    } catch (StoreException e) {
      throw failed(e);
    }
  }

  @Override
  public PersonalKey keyOf(PersonName name) {
    try {
      for (int round = 0; round < MAX_ROUNDS; round++) {
        KnownPeople known = known();
        NameKey nameKey = nameKey(known);
        if (nameKey.storeId() != known.storeId) {
          rechecks.abandon(known);
          continue;
        }
        byte[] digest = name.digest(nameKey.macs().get());
        PersonalKey key = known.key(digest);
        if (key != null) {
          return key;
        }
        Question asked = known.ask();
        if (isAbsent(known, asked, queries.byDigest(digest, asked.witness()), digest)) {
          queries.insert(digest);
        }
      }
    } catch (StoreException e) {
      throw failed(e);
    }
    throw unsettled();
  }

  private boolean isAbsent(
      KnownPeople known, Question asked, Lookup answer, byte @Nullable [] digest) {
    if (!asked.isFromSameStore(answer.origin())) {
      rechecks.abandon(known);
      return false;
    }
    known.remember(asked, answer, digest);
    return answer.person() == null;
  }

  private NameKey nameKey(KnownPeople known) {
    NameKey key = known.nameKey;
    if (key == null) {
      key = queries.nameKey();
      known.nameKey = key;
    }
    return key;
  }

  /** Whatever keeps the store from renewing the cache, the keys are unavailable. */
  private KnownPeople known() {
    try {
      return rechecks.current();
    } catch (StoreException e) {
      throw S4Exception.fromStore(Outcome.KEYS_UNAVAILABLE, String.valueOf(e.getMessage()));
    }
  }

  private static S4Exception failed(StoreException failure) {
    return S4Exception.fromStore(
        failure.isOutage() ? Outcome.KEYS_UNAVAILABLE : Outcome.MISCONFIGURED,
        String.valueOf(failure.getMessage()));
  }

  private S4Exception unsettled() {
    return failed(
        Dialect.problem(
            database.settings,
            true,
            "keeps changing its answers. Check that the URL leads to one database."));
  }

  @Override
  public boolean isDown() {
    return rechecks.isDown();
  }

  @Override
  public void stop() {
    rechecks.stop();
    database.close();
  }
}
