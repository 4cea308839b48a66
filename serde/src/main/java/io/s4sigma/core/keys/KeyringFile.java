package io.s4sigma.core.keys;

import static java.nio.file.attribute.PosixFilePermission.OTHERS_READ;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_WRITE;

import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.keyring.KeyringParser;
import io.s4sigma.core.keyring.KeyringText;
import io.s4sigma.core.keyring.LockedParser;
import io.s4sigma.core.settings.SecretMask;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the whole file each time, which sees a swapped symlink where a timestamp would not. */
public final class KeyringFile implements KeyringLoader {
  private static final Logger log = LoggerFactory.getLogger(KeyringFile.class);

  private final Path path;
  private final String name;
  private boolean exposed;

  /** What a pipe gave, as in {@code --keyring <(command)}. It is not broken for being drained. */
  private String piped = "";

  KeyringFile(Path path, String shown) {
    this.path = path;
    this.name = "keyring file " + shown;
  }

  /** The file's text, or a {@link KeyringException} with the cause and the fix. */
  public static String read(Path path) {
    return KeyringText.decode(readBytes(path));
  }

  public static byte[] readBytes(Path path) {
    if (Files.isDirectory(path)) {
      throw new KeyringException("It is a folder. Name the file in it.");
    }
    try (InputStream in = Files.newInputStream(path)) {
      byte[] bytes = in.readNBytes(KeyringText.MAX_BYTES + 1);
      if (bytes.length > KeyringText.MAX_BYTES) {
        throw KeyringParser.tooLarge();
      }
      return bytes;
    } catch (NoSuchFileException e) {
      throw new KeyringException(
          "There is no such file. Check the path, or make one with 's4 keys new FILE'.");
    } catch (AccessDeniedException e) {
      throw new KeyringException("This user may not read it. Check its owner and permissions.");
    } catch (IOException e) {
      throw new KeyringException(
          "It could not be read (" + SecretMask.shown(e.toString()) + "). Check the path.");
    }
  }

  /** Whether users outside the file's owner and group may read or write it. */
  public static boolean isExposed(Path path) {
    try {
      Set<PosixFilePermission> allowed = Files.getPosixFilePermissions(path);
      return allowed.contains(OTHERS_READ) || allowed.contains(OTHERS_WRITE);
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }

  @Override
  public String name() {
    return name;
  }

  /** Links are not followed, as a deployment may point one at another version of the file. */
  @Override
  public Object identity() {
    return path.normalize();
  }

  @Override
  public boolean remote() {
    return false;
  }

  @Override
  public String load() {
    String text = read(path);
    if (text.isEmpty() && !Files.isRegularFile(path)) {
      return piped;
    }
    piped = Files.isRegularFile(path) ? "" : text;
    boolean before = exposed;
    exposed = isExposed(path) && !LockedParser.isLocked(text);
    if (exposed && !before) {
      log.warn("Other users can read or change the {}. Run chmod 600 on it.", name);
    }
    return text;
  }
}
