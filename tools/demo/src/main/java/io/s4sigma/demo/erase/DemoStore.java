package io.s4sigma.demo.erase;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cli.Main;
import io.s4sigma.cli.shell.Failure;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/** A person store in a temporary folder, as the tool and as its administrator see it. */
final class DemoStore implements AutoCloseable {
  /** How long an erasure may take to reach a client. */
  static final int RECHECK_MS = 2000;

  private static final String SQLITE = "jdbc:sqlite:";

  private final Path folder = Files.createTempDirectory("s4-people-");
  private final Path live = Files.createDirectory(folder.resolve("live"));
  private final Thread atExit = new Thread(this::delete, "store-exit");

  private DemoStore() throws IOException {}

  static DemoStore create() throws IOException {
    DemoStore store = new DemoStore();
    Runtime.getRuntime().addShutdownHook(store.atExit);
    s4("", "people", "init", "--store", store.url(), "--recheck-ms", "" + RECHECK_MS);
    return store;
  }

  String url() {
    return SQLITE + live.resolve("people.db");
  }

  void erase(String name) {
    s4(name + "\n", "people", "erase", "--store", url(), "--yes", "-");
  }

  /** Makes a backup in another folder, and returns its URL. */
  String backUp() throws SQLException {
    Path backup = folder.resolve("backup.db");
    try (Connection connection = DriverManager.getConnection(url());
        PreparedStatement copy = connection.prepareStatement("VACUUM INTO ?")) {
      copy.setString(1, backup.toString());
      copy.execute();
    }
    return SQLITE + backup;
  }

  /** The personal keys, in the order in which their people first wrote. */
  List<byte[]> keys() throws SQLException {
    List<byte[]> keys = new ArrayList<>();
    try (Connection connection = DriverManager.getConnection(url());
        Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery("SELECT secret FROM s4_people ORDER BY made")) {
      while (rows.next()) {
        keys.add(rows.getBytes(1));
      }
    }
    return keys;
  }

  /** Whether the bytes are in the database, or in a journal beside it. */
  boolean filesContain(byte[] bytes) throws IOException {
    try (Stream<Path> files = Files.list(live)) {
      for (Path file : files.toList()) {
        if (Files.readString(file, ISO_8859_1).contains(new String(bytes, ISO_8859_1))) {
          return true;
        }
      }
    }
    return false;
  }

  @Override
  public void close() {
    delete();
    try {
      Runtime.getRuntime().removeShutdownHook(atExit);
    } catch (IllegalStateException exiting) {
      // The hook finds nothing left to do.
    }
  }

  private synchronized void delete() {
    try {
      Utils.delete(folder.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void s4(String input, String... arguments) {
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    int exitCode = Main.run(new ByteArrayInputStream(input.getBytes(UTF_8)), said, said, arguments);
    if (exitCode != 0) {
      throw new Failure(
          exitCode, "s4 people " + arguments[1] + " failed: " + said.toString(UTF_8).strip(), "");
    }
  }
}
