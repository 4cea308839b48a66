package io.s4sigma.erasure;

import io.s4sigma.core.people.StoreSettings;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteOpenMode;

/**
 * A store in one file. It keeps SQLite's rollback journal, which is gone after each commit, and
 * lets a reader do without the right to write. A write-ahead log would do neither.
 */
final class Sqlite implements Dialect {
  static final String SCHEME = "jdbc:sqlite:";

  private final StoreSettings settings;
  private final Path file;

  Sqlite(StoreSettings settings) {
    this.settings = settings;
    file = Path.of(settings.url().substring(SCHEME.length())).toAbsolutePath();
  }

  @Override
  public Connection connect() throws SQLException {
    if (!Files.isRegularFile(file)) {
      throw Dialect.problem(
          settings,
          false,
          "is not there: this user finds no file %s. Check the URL, or make the store with 's4 people init'."
              .formatted(file));
    }
    SQLiteConfig config = new SQLiteConfig();
    config.resetOpenMode(SQLiteOpenMode.CREATE);
    config.setBusyTimeout((int) PATIENCE.toMillis());
    // The default does not sync the journal's removal, so a power cut could undo a commit.
    config.setPragma(SQLiteConfig.Pragma.SYNCHRONOUS, "EXTRA");
    config.setPragma(SQLiteConfig.Pragma.SECURE_DELETE, "true");
    return config.createConnection(SCHEME + file);
  }

  @Override
  public void prepare() {
    try {
      if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
        Files.createFile(
            file,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
      } else {
        Files.createFile(file);
      }
    } catch (FileAlreadyExistsException e) {
      // Its tables will show whether it is a store already.
    } catch (IOException e) {
      throw Dialect.problem(
          settings, false, "cannot be made. Check that its folder exists, and may be written.");
    }
  }

  @Override
  public boolean missesReplacement() {
    return true;
  }

  @Override
  public String bytesType() {
    return "BLOB";
  }

  @Override
  public String serialType() {
    return "INTEGER PRIMARY KEY";
  }

  @Override
  public List<String> precautions() {
    return List.of();
  }

  /** SQLite wipes a row that is deleted, but not the copies that it left as it moved the row. */
  @Override
  public void scrub(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute("VACUUM");
      // In case somebody has turned the write-ahead log on.
      try (ResultSet busy = statement.executeQuery("PRAGMA wal_checkpoint(TRUNCATE)")) {
        if (busy.next() && busy.getInt(1) != 0) {
          throw Dialect.problem(
              settings, true, "has a write-ahead log that a reader keeps open. Try again.");
        }
      }
    }
  }

  @Override
  public StoreException explain(SQLException failure) {
    String message = String.valueOf(failure.getMessage());
    if (message.contains("no such table")) {
      return Dialect.problem(settings, false, NO_TABLES);
    }
    return switch (SQLiteErrorCode.getErrorCode(failure.getErrorCode())) {
      case SQLITE_NOTADB -> Dialect.problem(settings, false, "is no SQLite file. Check the URL.");
      case SQLITE_CANTOPEN, SQLITE_READONLY, SQLITE_PERM ->
          Dialect.problem(
              settings,
              false,
              "refuses this user. A reader must be able to read the file, and all others to write it and its folder. "
                  + message);
      default -> Dialect.problem(settings, true, "does not answer: " + message);
    };
  }
}
