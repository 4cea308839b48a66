package io.s4sigma.erasure;

import io.s4sigma.core.people.StoreSettings;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;

/** What differs between the databases. Each is loaded only if used, and so is its driver. */
interface Dialect {
  /** How long a client waits for a connection, a lock or an answer. */
  Duration PATIENCE = Duration.ofSeconds(10);

  String NO_TABLES = "has no tables of ours. Check the URL, or make them with 's4 people init'.";

  /** {@code administers} is for the tool, whose statements may take long. */
  static Dialect of(StoreSettings settings, boolean administers) {
    return settings.url().startsWith(Sqlite.SCHEME)
        ? new Sqlite(settings)
        : new Postgres(settings, administers);
  }

  /** Never creates a database. Each commit on the connection is durable. */
  Connection connect() throws SQLException;

  /** Makes what must be there before {@link #connect} can make tables. */
  void prepare();

  /** Whether an open connection would not notice that the database was replaced. */
  boolean missesReplacement();

  String bytesType();

  /** The type of a column that numbers the rows as they are inserted. */
  String serialType();

  /** What to run on new tables, so that the database makes no copies of keys. */
  List<String> precautions();

  /** Takes what erased rows held out of the database's files, as far as it can. */
  void scrub(Connection connection) throws SQLException;

  StoreException explain(SQLException failure);

  /** {@code what} goes on from the store's name. */
  static StoreException problem(StoreSettings store, boolean outage, String what) {
    return new StoreException(outage, "The store of personal keys at " + store + " " + what);
  }
}
