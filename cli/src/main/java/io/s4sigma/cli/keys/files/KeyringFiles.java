package io.s4sigma.cli.keys.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.s4sigma.cli.keys.choice.Keyrings;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.SecretFile;
import io.s4sigma.cli.text.SecretFile.Rights;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.keyring.KeyringText;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.core.keyring.LockedKeyring.Contents;
import io.s4sigma.core.keyring.LockedParser;
import io.s4sigma.core.keys.KeyringFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;

/** Reads, makes and changes keyring files. What is locked is in the clear only in memory. */
public record KeyringFiles(ToolKms kms, Stdio stdio) {
  /** Reads a file without the KMS. */
  public StoredKeyring stored(Path file) {
    StoredKeyring stored = about(file, () -> new StoredKeyring(file));
    if (stored.locked == null && KeyringFile.isExposed(file)) {
      stdio.say("warning: other users can read or change " + file + "; run chmod 600 on it");
    }
    return stored;
  }

  public Keyring open(Path file, StoredKeyring stored) {
    return about(file, () -> stored.open(kms).keyring());
  }

  /** Fails unless the file is genuine, and each of its KMS keys that was named opens it. */
  public void check(Path file, StoredKeyring stored) {
    LockedKeyring locked = stored.locked;
    if (locked == null) {
      open(file, stored);
    } else {
      about(file, () -> kms.proveEachKeyOpens(locked));
    }
  }

  /** Makes a keyring, locked under the KMS keys that were named, if any. */
  public void create(Path file, Keyring keyring) {
    SecretFile.requireNew(file);
    SecretFile.create(file, toStore(contents(keyring), kms.named, List.of()));
  }

  /** The keys stay in the original, so the right to encrypt is enough. */
  public void createCopy(Path file, Keyring keyring, List<String> uris) {
    SecretFile.requireNew(file);
    Contents copy = contents(keyring);
    SecretFile.create(
        file, uris.isEmpty() ? copy.reveal() : bytes(kms.lock(copy, uris), List.of()));
  }

  private static Contents contents(Keyring keyring) {
    byte[] bytes = KeyringWriter.reveal(keyring).getBytes(UTF_8);
    Keyrings.requireFits(bytes, keyring);
    return new Contents(bytes);
  }

  /** Makes the change and returns what it returned. A broken result is not written. */
  public <T> T edit(Path file, Function<KeyringEdit, T> change) {
    requireEditable(stored(file));
    AtomicReference<T> outcome = new AtomicReference<>();
    update(
        file,
        Rights.SAME,
        stored -> {
          requireEditable(stored);
          KeyringEdit edit = new KeyringEdit(stored.open(kms));
          outcome.set(change.apply(edit));
          return toStore(edit.result(), stored.uris(), stored.commentsInTheClear());
        });
    return Objects.requireNonNull(outcome.get());
  }

  public void requireEditable(StoredKeyring stored) {
    stored.requireEachAmong(
        kms.named,
        "if that is yours, name it with --kms; to do without it, run 's4 keys lock' with --drop");
  }

  /** Reads and replaces a file while other {@code s4} processes wait. */
  public void update(Path file, Rights rights, Function<StoredKeyring, byte[]> change) {
    SecretFile.update(file, rights, () -> about(file, () -> change.apply(new StoredKeyring(file))));
  }

  /** The bytes of a file that each of these KMS keys is shown to open. With none, it is plain. */
  public byte[] toStore(Contents contents, List<String> uris, List<String> comments) {
    if (uris.isEmpty()) {
      return contents.reveal();
    }
    LockedKeyring locked = kms.lock(contents, uris);
    byte[] bytes = bytes(locked, comments);
    kms.proveEachKeyOpens(locked);
    return bytes;
  }

  private static byte[] bytes(LockedKeyring locked, List<String> comments) {
    String text =
        comments.stream().map(comment -> comment + "\n").collect(joining()) + locked.text();
    byte[] bytes = text.getBytes(UTF_8);
    if (bytes.length > KeyringText.MAX_BYTES) {
      throw Failure.usage(
          "locked, the keyring would be larger than 16 MiB", "remove unused keys first");
    }
    LockedParser.parse(text);
    return bytes;
  }

  private static <T> T about(Path file, Supplier<T> work) {
    try {
      return work.get();
    } catch (KeyringException e) {
      throw Failure.usage("cannot use the keyring " + file + ". " + e.getMessage(), "");
    }
  }
}
