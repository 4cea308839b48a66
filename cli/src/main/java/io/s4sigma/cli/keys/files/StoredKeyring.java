package io.s4sigma.cli.keys.files;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.keyring.KeyringText;
import io.s4sigma.core.keyring.Listing;
import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.core.keyring.LockedKeyring.Contents;
import io.s4sigma.core.keyring.LockedParser;
import io.s4sigma.core.keys.KeyringFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A keyring file as it was read, locked or not. Its methods throw {@link KeyringException}. */
public final class StoredKeyring {
  /** Null if it is not locked. */
  public final @Nullable LockedKeyring locked;

  private final @Nullable Contents plain;
  private final String text;

  StoredKeyring(Path file) {
    byte[] bytes = KeyringFile.readBytes(file);
    text = KeyringText.decode(bytes);
    locked = LockedParser.isLocked(text) ? LockedParser.parse(text) : null;
    plain = locked == null ? new Contents(bytes) : null;
  }

  /** As for a client, a keyring must be locked if a KMS key is named. */
  public Contents open(ToolKms kms) {
    if (locked == null && !kms.named.isEmpty()) {
      throw LockedParser.notLocked();
    }
    return openAsItIs(kms);
  }

  public Contents openAsItIs(ToolKms kms) {
    return locked != null ? kms.open(locked) : Objects.requireNonNull(plain);
  }

  public Listing listing() {
    return locked != null ? locked.listing() : Listing.of(Objects.requireNonNull(plain).keyring());
  }

  /** The KMS keys that it is locked under, or none. */
  public List<String> uris() {
    return locked == null ? List.of() : locked.uris();
  }

  /** The file's word is not enough to contact a key, and none may be lost unnoticed. */
  public void requireEachAmong(List<String> named, String hint) {
    List<String> missing = uris().stream().filter(uri -> !named.contains(uri)).toList();
    if (!missing.isEmpty()) {
      throw Failure.usage(
          "writing a locked keyring takes each of its KMS keys, and this one claims "
              + String.join(" and ", missing),
          hint);
    }
  }

  /** Those in a file that is not locked go inside it when it is. */
  public List<String> commentsInTheClear() {
    return locked == null
        ? List.of()
        : KeyringText.lines(text).map(KeyringText.Line::comment).filter(c -> !c.isEmpty()).toList();
  }
}
