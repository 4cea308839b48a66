package io.s4sigma.erasure;

import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.erasure.Queries.NameKey;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What {@code s4 people} does to a store. Nothing is cached, and each change is committed before
 * its method returns. Every failure is a {@link StoreException}. For one thread.
 */
public final class StoreAdmin implements AutoCloseable {
  /** What the store knows of a key's id. */
  public enum State {
    LIVE,
    ERASED,
    UNKNOWN
  }

  /** How many keys the store has, and how many marks of erased ones. */
  public record Counts(long live, long erased) {}

  private final Database database;
  private final Queries queries;
  private @Nullable NameKey nameKey;

  private StoreAdmin(Database database) {
    this.database = database;
    queries = new Queries(database);
  }

  /**
   * Makes the tables, and returns false if they are there already.
   *
   * @param recheck the longest that any client may take to learn of an erasure, at least 100 ms
   */
  public static boolean init(StoreSettings settings, Duration recheck) {
    try (Database database = new Database(settings, true)) {
      database.dialect.prepare();
      try {
        database.transaction(
            on -> {
              Schema.create(on, database.dialect, recheck);
              return true;
            });
        return true;
      } catch (StoreException failure) {
        if (!hasTables(database)) {
          throw failure;
        }
        Schema.requireVersion(database);
        return false;
      }
    }
  }

  private static boolean hasTables(Database database) {
    try {
      return !database
          .call(on -> Database.query(on, row -> true, "SELECT 1 FROM s4_store"))
          .isEmpty();
    } catch (StoreException e) {
      return false;
    }
  }

  /** Opens a store that {@link #init} has made. */
  public static StoreAdmin open(StoreSettings settings) {
    Database database = new Database(settings, true);
    try {
      Schema.requireVersion(database);
      return new StoreAdmin(database);
    } catch (StoreException e) {
      database.close();
      throw e;
    }
  }

  /** The id of the person's key. An erased person has none, like one who was never known. */
  public OptionalLong find(PersonName name) {
    return find(digest(name));
  }

  /** What the store has in place of a name, for a caller that is to keep none. */
  public byte[] digest(PersonName name) {
    if (nameKey == null) {
      nameKey = queries.nameKey();
    }
    return name.digest(nameKey.macs().get());
  }

  /** The same as for the name that has this {@link #digest}. */
  public OptionalLong find(byte[] digest) {
    return numbers("SELECT id FROM s4_people WHERE digest = ?", digest).stream()
        .mapToLong(id -> id)
        .findFirst();
  }

  public State state(long id) {
    List<Long> erasure = numbers("SELECT erasure FROM s4_people WHERE id = ?", id);
    return erasure.isEmpty() ? State.UNKNOWN : erasure.get(0) == 0 ? State.LIVE : State.ERASED;
  }

  /** Removes a key and its digest, and leaves its id as a mark. Returns whether it was live. */
  public boolean erase(long id) {
    return withNextErasure(
        "UPDATE s4_people SET digest = NULL, secret = NULL, erasure = ?"
            + " WHERE id = ? AND erasure IS NULL",
        id,
        false);
  }

  /**
   * Leaves a mark for an id that the store does not know. Returns false if it does. The store then
   * takes a new identity, or the mark could hide from a client that keys were lost.
   */
  public boolean mark(long id) {
    return withNextErasure(
        "INSERT INTO s4_people (erasure, id) VALUES (?, ?) ON CONFLICT DO NOTHING", id, true);
  }

  /**
   * The lock on the store's one row has erasures commit in the order of their numbers. The steps
   * are random, so that a restored store does not give a number out again that a client has seen.
   */
  private boolean withNextErasure(String change, long id, boolean newIdentity) {
    return database.transaction(
        on -> {
          Database.update(on, "UPDATE s4_store SET last_erasure = last_erasure");
          long number = lastErasure(on) + 1 + Schema.RANDOM.nextInt(1 << 24);
          boolean changed = Database.update(on, change, number, id) > 0;
          if (changed) {
            Database.update(on, "UPDATE s4_store SET last_erasure = ?", number);
          }
          if (changed && newIdentity) {
            Database.update(on, "UPDATE s4_store SET store_id = ?", Schema.RANDOM.nextLong());
          }
          return changed;
        });
  }

  private long lastErasure(Connection on) throws SQLException {
    return database.first(
        Database.query(on, row -> row.getLong(1), "SELECT last_erasure FROM s4_store"));
  }

  /** In SQLite, rewrites the file, so that it holds nothing of any erased key. */
  public void scrub() {
    database.call(
        on -> {
          database.dialect.scrub(on);
          return true;
        });
  }

  /** The longest that a client takes to learn of an erasure. */
  public Duration recheck() {
    return Duration.ofMillis(database.first(numbers("SELECT recheck_ms FROM s4_store")));
  }

  public Counts counts() {
    return database.first(
        database.call(
            on ->
                Database.query(
                    on,
                    row -> new Counts(row.getLong(1) - row.getLong(2), row.getLong(2)),
                    "SELECT count(*), count(erasure) FROM s4_people")));
  }

  /** Gives the id of each erased key, the earliest first. */
  public void forEachErased(LongConsumer action) {
    for (long after = 0; ; ) {
      long since = after;
      List<Queries.Erasure> page =
          database.call(
              on ->
                  Database.query(
                      on,
                      row -> new Queries.Erasure(row.getLong(1), row.getLong(2)),
                      "SELECT erasure, id FROM s4_people WHERE erasure > ?"
                          + " ORDER BY erasure LIMIT 1000",
                      since));
      if (page.isEmpty()) {
        return;
      }
      page.forEach(each -> action.accept(each.id()));
      after = page.get(page.size() - 1).number();
    }
  }

  /** A null is 0. */
  private List<Long> numbers(String sql, Object... parameters) {
    return database.call(on -> Database.query(on, row -> row.getLong(1), sql, parameters));
  }

  @Override
  public void close() {
    database.close();
  }
}
