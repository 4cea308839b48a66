package io.s4sigma.erasure;

import java.security.SecureRandom;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;

/** The store's tables. docs/reference/person-store.md explains each column. */
final class Schema {
  static final int VERSION = 1;
  static final SecureRandom RANDOM = new SecureRandom();

  private Schema() {}

  static void create(Connection on, Dialect dialect, Duration recheck) throws SQLException {
    Database.update(
        on,
        """
        CREATE TABLE s4_store (
          version INTEGER NOT NULL,
          store_id BIGINT NOT NULL,
          recheck_ms BIGINT NOT NULL CHECK (recheck_ms >= 100),
          last_erasure BIGINT NOT NULL)""");
    Database.update(
        on, "CREATE TABLE s4_name_key (secret %s NOT NULL)".formatted(dialect.bytesType()));
    Database.update(
        on,
        """
        CREATE TABLE s4_people (
          made %s,
          id BIGINT NOT NULL UNIQUE,
          digest %2$s UNIQUE,
          secret %2$s,
          erasure BIGINT,
          CHECK (digest IS NOT NULL AND secret IS NOT NULL AND erasure IS NULL
            AND length(digest) = 32 AND length(secret) = 32
            OR digest IS NULL AND secret IS NULL AND erasure IS NOT NULL))"""
            .formatted(dialect.serialType(), dialect.bytesType()));
    Database.update(
        on, "CREATE UNIQUE INDEX s4_erasures ON s4_people (erasure) WHERE erasure IS NOT NULL");
    for (String statement : dialect.precautions()) {
      Database.update(on, statement);
    }
    Database.update(
        on,
        "INSERT INTO s4_store VALUES (?, ?, ?, 0)",
        VERSION,
        RANDOM.nextLong(),
        recheck.toMillis());
    Database.update(on, "INSERT INTO s4_name_key VALUES (?)", newSecret());
  }

  static byte[] newSecret() {
    byte[] secret = new byte[32];
    RANDOM.nextBytes(secret);
    return secret;
  }

  /** Asks for the version alone, since all else may differ in another. */
  static void requireVersion(Database database) {
    requireVersion(
        database,
        database.first(
            database.call(
                on -> Database.query(on, row -> row.getInt(1), "SELECT version FROM s4_store"))));
  }

  static void requireVersion(Database database, int version) {
    if (version != VERSION) {
      throw Dialect.problem(
          database.settings,
          false,
          "has version %d, and this release knows only version %d. Upgrade s4sigma."
              .formatted(version, VERSION));
    }
  }
}
