package io.s4sigma.cli.keys;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringText;
import io.s4sigma.core.keyring.KeyringWriter;
import java.util.List;

/** Checks on a keyring that fail in the tool's words. */
final class Keyrings {
  private Keyrings() {}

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
