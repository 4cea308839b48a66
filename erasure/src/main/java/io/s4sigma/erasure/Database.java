package io.s4sigma.erasure;

import io.s4sigma.core.people.StoreSettings;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs statements on a few connections to one store. Thread-safe. */
final class Database implements AutoCloseable {
  private static final int MAX_CONNECTIONS = 4;

  /** It is run again if a connection turns out to have died, so it must be safe to repeat. */
  interface Work<T extends @Nullable Object> {
    T run(Connection connection) throws SQLException;
  }

  interface RowReader<T> {
    T read(ResultSet row) throws SQLException;
  }

  final StoreSettings settings;
  final Dialect dialect;
  private final Semaphore turns = new Semaphore(MAX_CONNECTIONS, true);
  private final Queue<Connection> idle = new ConcurrentLinkedQueue<>();
  private volatile boolean closed;

  Database(StoreSettings settings, boolean administers) {
    this.settings = settings;
    dialect = Dialect.of(settings, administers);
  }

  /** Each statement commits by itself. Throws a {@link StoreException}. */
  <T extends @Nullable Object> T call(Work<T> work) {
    takeTurn();
    try {
      Connection old = idle.poll();
      if (old != null) {
        try {
          return on(old, work);
        } catch (SQLException e) {
          disconnect(); // A restart or a firewall has ended the others too.
        }
      }
      return on(dialect.connect(), work);
    } catch (SQLException e) {
      throw dialect.explain(e);
    } finally {
      turns.release();
    }
  }

  /** All or nothing. Its first statement must write, or SQLite will not wait for other writers. */
  <T extends @Nullable Object> T transaction(Work<T> work) {
    return call(
        connection -> {
          connection.setAutoCommit(false);
          T result = work.run(connection);
          connection.setAutoCommit(true); // This commits. A failure closes the connection.
          return result;
        });
  }

  private void takeTurn() {
    try {
      if (!turns.tryAcquire(Dialect.PATIENCE.toMillis(), TimeUnit.MILLISECONDS)) {
        throw Dialect.problem(settings, true, "has not answered earlier queries yet.");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Dialect.problem(settings, true, "was not asked, as this thread is interrupted.");
    }
  }

  private <T extends @Nullable Object> T on(Connection connection, Work<T> work)
      throws SQLException {
    T result;
    try {
      result = work.run(connection);
    } catch (SQLException | RuntimeException | Error e) {
      discard(connection);
      throw e;
    }
    idle.add(connection);
    if (closed) {
      disconnect();
    }
    return result;
  }

  static <T> List<T> query(Connection on, RowReader<T> reader, String sql, Object... parameters)
      throws SQLException {
    try (PreparedStatement statement = on.prepareStatement(sql)) {
      bind(statement, parameters);
      try (ResultSet rows = statement.executeQuery()) {
        List<T> found = new ArrayList<>();
        while (rows.next()) {
          found.add(reader.read(rows));
        }
        return found;
      }
    }
  }

  /** Returns how many rows it changed. */
  static int update(Connection on, String sql, Object... parameters) throws SQLException {
    try (PreparedStatement statement = on.prepareStatement(sql)) {
      bind(statement, parameters);
      return statement.executeUpdate();
    }
  }

  private static void bind(PreparedStatement statement, Object[] parameters) throws SQLException {
    for (int i = 0; i < parameters.length; i++) {
      statement.setObject(i + 1, parameters[i]);
    }
  }

  /** The first row of an answer that has one from {@code s4_store}. */
  <T> T first(List<T> rows) {
    if (rows.isEmpty()) {
      throw Dialect.problem(
          settings, false, "has lost rows of its own tables. Restore it from a backup.");
    }
    return rows.get(0);
  }

  /** Closes the connections that are not in use. */
  void disconnect() {
    for (Connection each = idle.poll(); each != null; each = idle.poll()) {
      discard(each);
    }
  }

  private static void discard(Connection connection) {
    try {
      connection.close();
    } catch (SQLException e) {
      // It is of no more use either way.
    }
  }

  @Override
  public void close() {
    closed = true;
    disconnect();
  }
}
