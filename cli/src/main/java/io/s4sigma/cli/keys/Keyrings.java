package io.s4sigma.cli.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.cli.text.SecretFile;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.keyring.KeyringParser;
import io.s4sigma.core.keyring.KeyringText;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keys.KeyringFile;
import java.nio.file.Path;
import java.util.List;

/** Reads and makes keyring files. */
final class Keyrings {
  private Keyrings() {}

  static Keyring read(Path file, Stdio stdio) {
    try {
      Keyring keyring = KeyringParser.parse(KeyringFile.read(file));
      if (KeyringFile.isExposed(file)) {
        stdio.say("warning: other users can read or change " + file + "; run chmod 600 on it");
      }
      return keyring;
    } catch (KeyringException e) {
      throw unusable(file, e);
    }
  }

  static Failure unusable(Path file, KeyringException e) {
    return Failure.usage("cannot use the keyring " + file + ". " + e.getMessage(), "");
  }

  static void create(Path file, Keyring keyring) {
    byte[] bytes = KeyringWriter.reveal(keyring).getBytes(UTF_8);
    requireFits(bytes, keyring.entries());
    SecretFile.create(file, bytes);
  }

  static void requireFits(byte[] file, List<KeyEntry> keys) {
    int version = KeyringWriter.version(keys);
    int limit = version == 1 ? KeyringText.MAX_BYTES_OF_1 : KeyringText.MAX_BYTES;
    if (file.length > limit) {
      throw Failure.usage(
          "the keyring would be larger than %d MiB, the most for version %d"
              .formatted(limit >> 20, version),
          "remove unused keys first");
    }
  }

  static KeyEntry find(Keyring keyring, String id) {
    KeyEntry entry = keyring.find(KeyNames.parseId(id));
    if (entry == null) {
      throw Failure.usage("the keyring has no key " + id, "'s4 keys list FILE' shows the ids");
    }
    return entry;
  }
}
