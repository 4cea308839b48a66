package io.s4sigma.local.postgres;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the folder of PostgreSQL's programs. */
final class Installation {
  private static final String PROPERTY = "it.postgres";

  private Installation() {}

  static Optional<Path> find() {
    return candidates().stream()
        .filter(candidate -> Files.isExecutable(candidate.resolve("initdb")))
        .findFirst()
        .map(Path::toAbsolutePath);
  }

  static Path require() {
    return find()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "This needs PostgreSQL 14 or later, and found no initdb in "
                        + candidates()
                        + ". Install the server (on Debian: apt-get install postgresql), or name"
                        + " the folder of its programs with -D"
                        + PROPERTY
                        + "=FOLDER."));
  }

  private static List<Path> candidates() {
    String given = System.getProperty(PROPERTY);
    return given == null ? usualFolders() : List.of(Path.of(given));
  }

  /** Debian keeps the server's programs off the PATH, in a folder for each version. */
  private static List<Path> usualFolders() {
    List<Path> folders = new ArrayList<>();
    Path debian = Path.of("/usr/lib/postgresql");
    if (Files.isDirectory(debian)) {
      try (Stream<Path> versions = Files.list(debian)) {
        versions.sorted(Comparator.reverseOrder()).forEach(v -> folders.add(v.resolve("bin")));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    String path = Objects.requireNonNullElse(System.getenv("PATH"), "");
    Stream.of(path.split(File.pathSeparator)).map(Path::of).forEach(folders::add);
    return folders;
  }
}
