package io.s4sigma.bench.people;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cipher.support.Hmac;
import io.s4sigma.cli.Main;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.local.postgres.LocalPostgres;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.Map;

/** A person store on a PostgreSQL server of its own, which waits for the disk at each commit. */
final class FilledStore implements AutoCloseable {
  private static final int BATCH = 20_000;
  private static final int KEY_BYTES = 32;

  private final LocalPostgres server;

  private FilledStore(LocalPostgres server) {
    this.server = server;
  }

  /** Starts one that has the people numbered below {@code people}. */
  static FilledStore start(int people) {
    try {
      FilledStore store = new FilledStore(LocalPostgres.start(Map.of("fsync", "on")));
      store.init();
      store.load(people);
      return store;
    } catch (SQLException | UncheckedIOException e) {
      throw Failure.unable(
          "PostgreSQL failed: " + e.getMessage(),
          "it needs 1 GiB, and 300 MiB more for each million people, in "
              + System.getProperty("java.io.tmpdir"));
    }
  }

  /** What a client needs to use it. */
  Map<String, Object> settings() {
    return Map.of(
        "s4.person.store", server.url(),
        "s4.person.store.user", LocalPostgres.ADMIN,
        "s4.person.store.password.file", server.passwordFile().toString());
  }

  String version() {
    return "PostgreSQL " + sql("SHOW server_version").replaceAll(" .*", "");
  }

  long bytes() {
    return Long.parseLong(sql("SELECT pg_total_relation_size('s4_people')"));
  }

  /** Shows that writers found those who were loaded, and made a key for each other person. */
  void requirePeople(long expected) {
    long found = Long.parseLong(sql("SELECT count(*) FROM s4_people"));
    if (found != expected) {
      throw new Failure(
          Failure.FINDING,
          "the store has " + found + " people, and should have " + expected,
          "this is a bug in s4sigma; please report it");
    }
  }

  @Override
  public void close() {
    server.close();
  }

  private void init() {
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    int exitCode =
        Main.run(
            InputStream.nullInputStream(),
            said,
            said,
            "people",
            "init",
            "--store=" + server.url(),
            "--store-user=" + LocalPostgres.ADMIN,
            "--store-password-file=" + server.passwordFile());
    if (exitCode != 0) {
      throw Failure.unable(
          "s4 people init failed: " + said.toString(StandardCharsets.UTF_8).strip(), "");
    }
  }

  /** Makes the rows that writers would, but builds the indexes last, which is much quicker. */
  private void load(int people) throws SQLException {
    String indexes = " FROM pg_constraint WHERE conrelid = 's4_people'::regclass AND conindid > 0";
    String alter = "SELECT 'ALTER TABLE s4_people ";
    String add =
        sql(
            alter
                + "ADD CONSTRAINT ' || conname || ' ' || pg_get_constraintdef(oid) || ';'"
                + indexes);
    sql(sql(alter + "DROP CONSTRAINT ' || conname || ';'" + indexes));
    insert(people);
    sql("SET maintenance_work_mem = '256MB';" + add + "VACUUM ANALYZE s4_people; CHECKPOINT;");
  }

  private void insert(int people) throws SQLException {
    Hmac names =
        new Hmac(HexFormat.of().parseHex(sql("SELECT encode(secret, 'hex') FROM s4_name_key")));
    SecureRandom random = new SecureRandom();
    try (Connection connection =
            DriverManager.getConnection(server.url(), LocalPostgres.ADMIN, server.password());
        PreparedStatement insert =
            connection.prepareStatement(
                "INSERT INTO s4_people (id, digest, secret) SELECT * FROM unnest(?, ?, ?)")) {
      for (int done = 0; done < people; ) {
        int count = Math.min(BATCH, people - done);
        long[] ids = new long[count];
        byte[][] digests = new byte[count][];
        byte[][] keys = new byte[count][KEY_BYTES];
        for (int i = 0; i < count; i++) {
          random.nextBytes(keys[i]);
          ids[i] = new PersonalKey(keys[i]).id();
          digests[i] = names.finish(Names.of(done++));
        }
        insert.setObject(1, ids);
        insert.setObject(2, digests);
        insert.setObject(3, keys);
        insert.executeUpdate();
      }
    }
  }

  private String sql(String statements) {
    return server.sql(LocalPostgres.DATABASE, statements).strip();
  }
}
