package io.s4sigma.it.debezium;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.local.broker.Ports;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/** A throwaway PostgreSQL server on 127.0.0.1. It is stopped and deleted when the JVM exits. */
final class Postgres {
  static final String ADMIN = "admin";
  private static final String PROGRAMS = "it.postgres";

  /** PostgreSQL refuses to run as root, so root runs it as this user. */
  private static final String UNPRIVILEGED = "nobody";

  final int port = Ports.free();

  /** Every user's password. */
  final String password = UUID.randomUUID().toString();

  private final boolean root = System.getProperty("user.name").equals("root");
  private final Path programs = programs();
  private final Path folder;

  Postgres() throws IOException {
    folder = Files.createTempDirectory("s4-postgres-");
    Runtime.getRuntime().addShutdownHook(new Thread(this::destroy, "postgres-exit"));
    Path passwordFile = Files.writeString(folder.resolve("password"), password);
    if (root) {
      var users = folder.getFileSystem().getUserPrincipalLookupService();
      for (Path path : List.of(passwordFile, folder)) {
        Files.setOwner(path, users.lookupPrincipalByName(UNPRIVILEGED));
      }
    }
    run(
        "initdb",
        "--pgdata=data",
        "--username=" + ADMIN,
        "--pwfile=password",
        "--auth=scram-sha-256",
        "--encoding=UTF8",
        "--no-locale",
        "--no-sync");
    Files.write(
        folder.resolve("data/postgresql.conf"),
        List.of(
            "listen_addresses = '127.0.0.1'",
            "port = " + port,
            "unix_socket_directories = ''",
            "wal_level = logical",
            "max_replication_slots = 50",
            "fsync = off"),
        StandardOpenOption.APPEND);
    run("pg_ctl", "start", "--pgdata=data", "--log=server.log", "--wait");
  }

  Database database(String name, String user) {
    return new Database("jdbc:postgresql://127.0.0.1:" + port + "/" + name, user, password);
  }

  private static Path programs() throws IOException {
    String given = System.getProperty(PROGRAMS);
    List<Path> candidates = given == null ? usualFolders() : List.of(Path.of(given));
    return candidates.stream()
        .filter(candidate -> Files.isExecutable(candidate.resolve("initdb")))
        .findFirst()
        .map(Path::toAbsolutePath)
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "These tests need PostgreSQL 14 or later, and found no initdb in "
                        + candidates
                        + ". Install the server (on Debian: apt-get install postgresql), or name"
                        + " the folder of its programs with -D"
                        + PROGRAMS
                        + "=FOLDER."));
  }

  /** Debian keeps the server's programs off the PATH, in a folder for each version. */
  private static List<Path> usualFolders() throws IOException {
    List<Path> folders = new ArrayList<>();
    Path debian = Path.of("/usr/lib/postgresql");
    if (Files.isDirectory(debian)) {
      try (Stream<Path> versions = Files.list(debian)) {
        versions.sorted(Comparator.reverseOrder()).forEach(v -> folders.add(v.resolve("bin")));
      }
    }
    Stream.of(System.getenv("PATH").split(File.pathSeparator)).map(Path::of).forEach(folders::add);
    return folders;
  }

  private void run(String program, String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    if (root) {
      command.addAll(List.of("runuser", "-u", UNPRIVILEGED, "--"));
    }
    command.add(programs.resolve(program).toString());
    command.addAll(List.of(arguments));
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      Path log = folder.resolve("server.log");
      throw new IOException(
          command + " failed:\n" + output + (Files.exists(log) ? Files.readString(log) : ""));
    }
  }

  private void destroy() {
    try {
      if (Files.exists(folder.resolve("data/postmaster.pid"))) {
        run("pg_ctl", "stop", "--pgdata=data", "--mode=immediate", "--wait");
      }
      Utils.delete(folder.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
