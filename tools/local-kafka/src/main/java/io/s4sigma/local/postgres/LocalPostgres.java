package io.s4sigma.local.postgres;

import io.s4sigma.local.broker.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.common.utils.Utils;

/**
 * A throwaway PostgreSQL server on 127.0.0.1. It is stopped and deleted at {@link #close}, or else
 * when the JVM exits. {@code -Dit.postgres=FOLDER} names its programs, if they are not found.
 */
public final class LocalPostgres implements AutoCloseable {
  /** The superuser. */
  public static final String ADMIN = "admin";

  /** The database that a new server has. */
  public static final String DATABASE = "postgres";

  private static final String HOST = "127.0.0.1";

  /** PostgreSQL refuses to run as root, so root runs it as this user. */
  private static final String UNPRIVILEGED = "nobody";

  private final int port = Ports.free();
  private final String password = UUID.randomUUID().toString();
  private final boolean root = "root".equals(System.getProperty("user.name"));
  private final Path programs;
  private final Path folder;
  private final Thread atExit = new Thread(this::destroy, "postgres-exit");

  private LocalPostgres(Path programs, Path folder) {
    this.programs = programs;
    this.folder = folder;
  }

  /** Whether {@link #start} would find the server's programs. */
  public static boolean isInstalled() {
    return Installation.find().isPresent();
  }

  /** Starts a server for tests, which does not wait for the disk. */
  public static LocalPostgres start() {
    return start(Map.of());
  }

  /** Starts a server with more lines in postgresql.conf. {@code fsync} is off unless given. */
  public static LocalPostgres start(Map<String, String> settings) {
    try {
      LocalPostgres server =
          new LocalPostgres(Installation.require(), Files.createTempDirectory("s4-postgres-"));
      Runtime.getRuntime().addShutdownHook(server.atExit);
      server.create(settings);
      server.startAgain();
      return server;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public int port() {
    return port;
  }

  /** The JDBC URL of {@link #DATABASE}, with no login in it. */
  public String url() {
    return url(DATABASE);
  }

  public String url(String database) {
    return "jdbc:postgresql://" + HOST + ":" + port + "/" + database;
  }

  /** The password of {@link #ADMIN}. A test may give it to its other users too. */
  public String password() {
    return password;
  }

  public Path passwordFile() {
    return folder.resolve("password");
  }

  public Path dataFolder() {
    return folder.resolve("data");
  }

  /** Ends all connections and stops the server, keeping its data. */
  public void stop() {
    runAsServer("pg_ctl", "stop", "--pgdata=data", "--mode=fast", "--wait");
  }

  /** Starts a stopped server, on the same port. */
  public void startAgain() {
    runAsServer("pg_ctl", "start", "--pgdata=data", "--log=server.log", "--wait");
  }

  /** Runs statements as {@link #ADMIN} up to the first error, and returns the rows, one a line. */
  public String sql(String database, String statements) {
    return execute(
        command(
            "psql",
            "--dbname=" + database,
            "--no-psqlrc",
            "--quiet",
            "--no-align",
            "--tuples-only",
            "--set=ON_ERROR_STOP=1"),
        statements);
  }

  /**
   * Runs a program such as {@code pg_dump}, logged in to this server as {@link #ADMIN}.
   *
   * @return its standard output, which must be text
   * @throws UncheckedIOException if it does not exit with 0
   */
  public String run(String program, String... arguments) {
    return execute(command(program, arguments), "");
  }

  @Override
  public void close() {
    destroy();
    try {
      Runtime.getRuntime().removeShutdownHook(atExit);
    } catch (IllegalStateException exiting) {
      // The hook finds nothing left to do.
    }
  }

  private void create(Map<String, String> settings) throws IOException {
    Files.writeString(passwordFile(), password);
    Files.setPosixFilePermissions(passwordFile(), PosixFilePermissions.fromString("rw-------"));
    if (root) {
      var users = folder.getFileSystem().getUserPrincipalLookupService();
      for (Path path : List.of(passwordFile(), folder)) {
        Files.setOwner(path, users.lookupPrincipalByName(UNPRIVILEGED));
      }
    }
    runAsServer(
        "initdb",
        "--pgdata=data",
        "--username=" + ADMIN,
        "--pwfile=password",
        "--auth=scram-sha-256",
        "--encoding=UTF8",
        "--no-locale",
        "--no-sync");
    Map<String, String> all = new LinkedHashMap<>(Map.of("fsync", "off"));
    all.putAll(settings);
    all.put("listen_addresses", HOST);
    all.put("port", Integer.toString(port));
    all.put("unix_socket_directories", "");
    List<String> lines = new ArrayList<>();
    all.forEach((name, value) -> lines.add(name + " = '" + value.replace("'", "''") + "'"));
    Files.write(dataFolder().resolve("postgresql.conf"), lines, StandardOpenOption.APPEND);
  }

  private void runAsServer(String program, String... arguments) {
    List<String> command = command(program, arguments);
    if (root) {
      command.addAll(0, List.of("runuser", "-u", UNPRIVILEGED, "--"));
    }
    execute(command, "");
  }

  private List<String> command(String program, String... arguments) {
    List<String> command = new ArrayList<>(List.of(arguments));
    command.add(0, programs.resolve(program).toString());
    return command;
  }

  private synchronized String execute(List<String> command, String input) {
    Path in = folder.resolve("program.in");
    Path out = folder.resolve("program.out");
    Path err = folder.resolve("program.err");
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.redirectInput(in.toFile()).redirectOutput(out.toFile()).redirectError(err.toFile());
    // The user's own variables, such as PGSERVICE, could lead a program to another server.
    Map<String, String> environment = builder.environment();
    environment.keySet().removeIf(name -> name.startsWith("PG"));
    environment.put("PGHOST", HOST);
    environment.put("PGPORT", Integer.toString(port));
    environment.put("PGUSER", ADMIN);
    environment.put("PGPASSWORD", password);
    environment.put("PGDATABASE", DATABASE);
    try {
      Files.writeString(in, input);
      if (builder.start().onExit().join().exitValue() != 0) {
        Path log = folder.resolve("server.log");
        String logged = Files.exists(log) ? Files.readString(log) : "";
        throw new IOException(command + " failed:\n" + Files.readString(err) + logged);
      }
      return Files.readString(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private synchronized void destroy() {
    if (Files.exists(dataFolder().resolve("postmaster.pid"))) {
      runAsServer("pg_ctl", "stop", "--pgdata=data", "--mode=immediate", "--wait");
    }
    try {
      Utils.delete(folder.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
