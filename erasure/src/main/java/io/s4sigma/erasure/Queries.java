package io.s4sigma.erasure;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cipher.support.Hmac;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * All that a client asks of the store. Each answer comes from one statement, and says which store
 * gave it, and whether that still has a <i>witness</i>: the newest row that the client has seen. A
 * store that was restored from a backup has lost that row, if it has lost any that the client
 * knows.
 */
final class Queries {
  /** After more erasures than this between two rechecks, a client starts afresh. */
  static final int MAX_ERASURES = 10_000;

  private static final String ORIGIN =
      "SELECT s.version, s.store_id, (SELECT count(*) FROM s4_people w WHERE w.id = ?), ";
  private static final String PERSON =
      ORIGIN + "p.made, p.id, p.secret, p.erasure FROM s4_store s LEFT JOIN s4_people p ON ";

  record Origin(long storeId, boolean hasWitness) {}

  /** The key is null if it was erased. */
  record Person(long made, long id, @Nullable PersonalKey key) {}

  record Lookup(Origin origin, @Nullable Person person) {}

  /** Its number is 0 in the one row of an answer that has no erasure. */
  record Erasure(long number, long id) {}

  /** The erasures are the latest first. */
  record Recheck(Origin origin, Duration limit, long lastErasure, List<Erasure> erasures) {}

  record NameKey(long storeId, Supplier<Hmac> macs) {}

  private final Database database;

  Queries(Database database) {
    this.database = database;
  }

  Lookup byId(long id, long witness) {
    return first(this::lookup, PERSON + "p.id = ?", witness, id);
  }

  Lookup byDigest(byte[] digest, long witness) {
    return first(this::lookup, PERSON + "p.digest = ?", witness, digest);
  }

  /** Draws a key. Another writer's may win, or the id be taken, so the caller must read again. */
  void insert(byte[] digest) {
    byte[] secret = Schema.newSecret();
    long id = new PersonalKey(secret).id();
    database.call(
        on ->
            Database.update(
                on,
                "INSERT INTO s4_people (id, digest, secret) VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                id,
                digest,
                secret));
  }

  /** With the erasures from the number {@code since} on. */
  Recheck recheck(long since, long witness) {
    record Row(Origin origin, long limit, long last, Erasure erasure) {}
    List<Row> rows =
        database.call(
            on ->
                Database.query(
                    on,
                    row ->
                        new Row(
                            origin(row),
                            row.getLong(4),
                            row.getLong(5),
                            new Erasure(row.getLong(6), row.getLong(7))),
                    ORIGIN
                        + "s.recheck_ms, s.last_erasure, p.erasure, p.id FROM s4_store s LEFT JOIN"
                        + " (SELECT erasure, id FROM s4_people WHERE erasure >= ?"
                        + " ORDER BY erasure DESC LIMIT ?) p ON 1 = 1 ORDER BY p.erasure DESC",
                    witness,
                    since,
                    MAX_ERASURES));
    Row first = database.first(rows);
    return new Recheck(
        first.origin,
        Duration.ofMillis(first.limit),
        first.last,
        rows.stream().map(Row::erasure).filter(each -> each.number != 0).toList());
  }

  NameKey nameKey() {
    return first(
        row -> {
          byte[] secret = row.getBytes(2);
          return new NameKey(row.getLong(1), ThreadLocal.withInitial(() -> new Hmac(secret))::get);
        },
        "SELECT s.store_id, n.secret FROM s4_store s, s4_name_key n");
  }

  private <T> T first(Database.RowReader<T> reader, String sql, Object... parameters) {
    return database.first(database.call(on -> Database.query(on, reader, sql, parameters)));
  }

  private Origin origin(ResultSet row) throws SQLException {
    Schema.requireVersion(database, row.getInt(1));
    return new Origin(row.getLong(2), row.getLong(3) > 0);
  }

  private Lookup lookup(ResultSet row) throws SQLException {
    if (row.getObject(5) == null) {
      return new Lookup(origin(row), null);
    }
    long id = row.getLong(5);
    PersonalKey key = row.getObject(7) != null ? null : checked(id, row.getBytes(6));
    return new Lookup(origin(row), new Person(row.getLong(4), id, key));
  }

  private PersonalKey checked(long id, byte @Nullable [] secret) {
    PersonalKey key = secret == null || secret.length != 32 ? null : new PersonalKey(secret);
    if (key == null || key.id() != id) {
      throw Dialect.problem(
          database.settings,
          false,
          "has a key that does not fit its id %s. Restore that row from a backup."
              .formatted(HexFormat.of().toHexDigits(id)));
    }
    return key;
  }
}
