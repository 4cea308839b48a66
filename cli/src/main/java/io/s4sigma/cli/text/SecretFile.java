package io.s4sigma.cli.text;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import io.s4sigma.cli.shell.Failure;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclEntryPermission;
import java.nio.file.attribute.AclEntryType;
import java.nio.file.attribute.AclFileAttributeView;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

/**
 * Writes a file of secrets so that a reader sees the old text or the new, a crash loses neither,
 * nobody else can read it on the way, and no {@link Draft} stays behind.
 */
public final class SecretFile {
  /** Who may use a file after it is replaced. Its owner stays. */
  public enum Rights {
    SAME,
    /** The old text is never copied, at the price of a Linux ACL. */
    SAME_MODE,
    OWNER_ONLY
  }

  private SecretFile() {}

  /** Fails if the name is taken or its folder missing, so that no long work is done in vain. */
  public static void requireNew(Path file) {
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      throw taken(file);
    }
    if (Files.notExists(folder(file))) {
      throw Failure.file("write", file, new NoSuchFileException(file.toString()));
    }
  }

  private static Failure taken(Path file) {
    return Failure.usage(
        file + " already exists, and replacing it would lose what it holds", "choose another name");
  }

  /** Makes a file that only its owner can read. It never replaces one. */
  public static synchronized void create(Path file, byte[] content) {
    requireNew(file);
    try (Draft place = new Draft()) {
      Path draft = privateFile(place.openIn(folder(file)));
      write(draft, content);
      publish(draft, file);
      syncFolder(file);
    } catch (FileAlreadyExistsException e) {
      throw taken(file);
    } catch (IOException e) {
      throw Failure.file("write", file, e);
    }
  }

  /**
   * Replaces a file. The supplier reads the file and gives the new text while other {@code s4}
   * processes wait, so that no change is lost. Synchronized because a file lock does not hold back
   * the threads of its own process.
   */
  public static synchronized void update(Path path, Rights rights, Supplier<byte[]> newText) {
    try {
      Path file = path.toRealPath();
      // Not the file itself, which each change replaces. Deleting the lock would race too.
      Path lockFile = file.resolveSibling("." + file.getFileName() + ".lock");
      try (FileChannel channel =
              FileChannel.open(lockFile, CREATE, WRITE, LinkOption.NOFOLLOW_LINKS);
          FileLock lock = channel.lock()) {
        shareLock(file, lockFile);
        replace(file, rights, newText.get());
        syncFolder(file);
      }
    } catch (IOException e) {
      throw Failure.file("write", path, e);
    }
  }

  /**
   * Java can keep a Linux ACL only by starting from a copy. The copy has the file's mode before it
   * has its group, so it is made in a private folder.
   */
  private static void replace(Path file, Rights rights, byte[] text) throws IOException {
    try (Draft place = new Draft()) {
      Path draft = place.openIn(folder(file));
      if (rights == Rights.SAME) {
        Files.copy(file, draft, StandardCopyOption.COPY_ATTRIBUTES);
        draft.toFile().setWritable(true);
      } else {
        draft = privateFile(draft);
      }
      write(draft, text);
      if (rights != Rights.OWNER_ONLY) {
        copyRights(file, draft);
      } else if (!Files.getOwner(draft).equals(Files.getOwner(file))) {
        Files.setOwner(draft, Files.getOwner(file));
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  /** On POSIX systems the JDK makes a temporary file for its owner alone. */
  private static Path privateFile(Path beside) throws IOException {
    Path draft = Files.createTempFile(folder(beside), ".s4-", ".tmp");
    AclFileAttributeView acl = Files.getFileAttributeView(draft, AclFileAttributeView.class);
    if (acl != null) {
      acl.setAcl(
          List.of(
              AclEntry.newBuilder()
                  .setType(AclEntryType.ALLOW)
                  .setPrincipal(acl.getOwner())
                  .setPermissions(EnumSet.allOf(AclEntryPermission.class))
                  .build()));
    }
    return draft;
  }

  private static void write(Path draft, byte[] text) throws IOException {
    try (FileChannel channel = FileChannel.open(draft, WRITE, TRUNCATE_EXISTING)) {
      ByteBuffer bytes = ByteBuffer.wrap(text);
      while (bytes.hasRemaining()) {
        channel.write(bytes);
      }
      channel.force(true);
    }
  }

  /** A link fails if the name is taken, where a rename would replace what has it. */
  private static void publish(Path draft, Path file) throws IOException {
    try {
      Files.createLink(file, draft);
    } catch (FileAlreadyExistsException taken) {
      throw taken;
    } catch (UnsupportedOperationException | FileSystemException noLinks) {
      Files.move(draft, file);
    }
  }

  /** A lock that root made must not shut out the file's owner later. */
  private static void shareLock(Path file, Path lockFile) {
    try {
      Files.setOwner(lockFile, Files.getOwner(file));
    } catch (IOException | UnsupportedOperationException notRoot) {
      // Then the lock belongs to this user, who can change the file.
    }
  }

  private static void copyRights(Path from, Path to) throws IOException {
    PosixFileAttributeView posix = Files.getFileAttributeView(to, PosixFileAttributeView.class);
    if (posix != null) {
      PosixFileAttributes old = Files.readAttributes(from, PosixFileAttributes.class);
      if (!posix.getOwner().equals(old.owner())) {
        posix.setOwner(old.owner());
      }
      if (!posix.readAttributes().group().equals(old.group())) {
        posix.setGroup(old.group());
      }
      posix.setPermissions(old.permissions());
    }
    AclFileAttributeView acl = Files.getFileAttributeView(to, AclFileAttributeView.class);
    if (acl != null) {
      acl.setAcl(Files.getFileAttributeView(from, AclFileAttributeView.class).getAcl());
    }
  }

  private static void syncFolder(Path file) {
    try (FileChannel folder = FileChannel.open(folder(file), READ)) {
      folder.force(true);
    } catch (IOException unsupported) {
      // Windows cannot open a folder. The file's own bytes are on the disk.
    }
  }

  private static Path folder(Path file) {
    return Objects.requireNonNull(file.toAbsolutePath().getParent());
  }
}
