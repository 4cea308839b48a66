package io.s4sigma.cli.keys.choice;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.cli.text.ListOptions;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringText;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.TopicPattern;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks on a keyring that fail in the tool's words. */
public final class Keyrings {
  private Keyrings() {}

  public static void requireFits(byte[] file, Keyring keyring) {
    int version = KeyringWriter.version(keyring);
    int limit = version == 1 ? KeyringText.MAX_BYTES_OF_1 : KeyringText.MAX_BYTES;
    if (file.length > limit) {
      throw Failure.usage(
          "the keyring would be larger than %d MiB, the most for version %d"
              .formatted(limit >> 20, version),
          "remove unused keys first");
    }
  }

  public static KeyEntry find(Keyring keyring, String id) {
    KeyEntry entry = keyring.find(KeyNames.parseId(id));
    RecordKeySecret secret = findSecret(keyring, id);
    if (entry == null && secret != null) {
      throw Failure.usage(
          "%s is no key, but the record-key secret of %s. It is never rotated or removed: stored record keys need it, and new ones would be sent in the clear without it"
              .formatted(secret, KeyNames.topics(secret)),
          "to replace it, copy the topics into new ones with 's4 streams'; once the old ones are deleted, you may take its line out by hand");
    }
    if (entry == null) {
      throw Failure.usage("the keyring has no key " + id, "'s4 keys list FILE' shows the ids");
    }
    return entry;
  }

  static @Nullable RecordKeySecret findSecret(Keyring keyring, String id) {
    long wanted = KeyNames.parseId(id);
    return keyring.recordKeySecrets().stream()
        .filter(secret -> secret.id() == wanted)
        .findFirst()
        .orElse(null);
  }

  /** What was given as {@code --topics}. */
  public static List<String> patterns(List<String> given) {
    List<String> patterns = ListOptions.split(given);
    for (String pattern : patterns) {
      if (!TopicPattern.isValid(pattern)) {
        throw Failure.usage(
            "'" + pattern + "' is not a topic pattern",
            "use letters, digits, '.', '_', '-' and '*'; it is not a regular expression");
      }
    }
    return patterns;
  }
}
