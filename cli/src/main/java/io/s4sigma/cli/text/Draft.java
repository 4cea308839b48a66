package io.s4sigma.cli.text;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The place where a file of secrets is written before it gets its name: a private folder beside it.
 * A signal removes that folder. What a kill or a crash leaves is removed by the next draft in the
 * same place, which tells it from one in use by its lock. A process has one draft at a time.
 */
final class Draft implements AutoCloseable {
  private static final String PREFIX = ".s4-";
  private static final String LOCK = "lock";

  private final Thread onSignal = new Thread(this::discard, "s4-draft");
  private @Nullable Path room;
  private @Nullable FileChannel lock;
  private boolean discarded;

  Draft() {
    Runtime.getRuntime().addShutdownHook(onSignal);
  }

  /** Makes the folder, and returns the name for the file in it. */
  synchronized Path openIn(Path folder) throws IOException {
    if (discarded) {
      throw new IOException("the command was stopped");
    }
    removeAbandoned(folder);
    room = Files.createTempDirectory(folder, PREFIX);
    lock = openLock(room);
    lock.lock();
    return room.resolve("draft");
  }

  private static FileChannel openLock(Path room) throws IOException {
    return FileChannel.open(room.resolve(LOCK), CREATE, WRITE, NOFOLLOW_LINKS);
  }

  private static void removeAbandoned(Path folder) {
    try {
      list(folder, "\\.s4-\\d+(\\.tmp)?").forEach(Draft::removeIfAbandoned);
    } catch (IOException mayNotList) {
      // A folder may be writable without being readable.
    }
  }

  private static void removeIfAbandoned(Path left) {
    try {
      if (!Files.isDirectory(left, NOFOLLOW_LINKS)) {
        Files.delete(left);
      } else if (!drafts(left).isEmpty()) {
        // A folder without one holds no secret, and its maker may be about to lock it.
        try (FileChannel channel = openLock(left)) {
          if (channel.tryLock() == null) {
            return;
          }
        }
        remove(left);
      }
    } catch (IOException anotherUsers) {
      // Then this user cannot read it either.
    }
  }

  /** By their names, so that a link put in the folder's place leads to nobody's files. */
  private static List<Path> drafts(Path room) throws IOException {
    return list(room, "draft|\\.s4-\\d+\\.tmp");
  }

  private static List<Path> list(Path folder, String names) throws IOException {
    try (Stream<Path> all = Files.list(folder)) {
      return all.filter(path -> path.getFileName().toString().matches(names)).toList();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private static void remove(Path room) throws IOException {
    for (Path draft : drafts(room)) {
      Files.deleteIfExists(draft);
    }
    Files.deleteIfExists(room.resolve(LOCK));
    Files.delete(room);
  }

  /** The writing thread goes on meanwhile. Once the folder is gone, it can make no file there. */
  private synchronized void discard() {
    discarded = true;
    for (int tries = 0; room != null && tries < 3; tries++) {
      try {
        if (lock != null) {
          lock.close();
        }
        remove(room);
        room = null;
      } catch (IOException justMade) {
        // If it fails for good, the next draft removes it.
      }
    }
  }

  @Override
  public void close() {
    discard();
    try {
      Runtime.getRuntime().removeShutdownHook(onSignal);
    } catch (IllegalStateException stopping) {
      // The hook finds nothing left to do.
    }
  }
}
