package io.s4sigma.local.keys;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyDictionary;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keyring.Secret;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The text of a keyring with one key, which writes every topic. */
public final class ThrowawayKeyring {
  private ThrowawayKeyring() {}

  public static String of(Secret key) {
    return text(key, null, List.of());
  }

  /** With a new random key. */
  public static String withDictionary(Format format, byte[] dictionary) {
    return text(Secret.random(format, true), KeyDictionary.of(dictionary), List.of());
  }

  /** With a new random key of the newest format, and a record-key secret for this topic. */
  public static String hidingRecordKeys(String topic) {
    RecordKeySecret secret = RecordKeySecret.random(List.of(topic));
    return text(Secret.random(Format.NEWEST), null, List.of(secret));
  }

  private static String text(
      Secret key, @Nullable KeyDictionary dictionary, List<RecordKeySecret> secrets) {
    KeyEntry entry = new KeyEntry(key, dictionary, true, List.of());
    return KeyringWriter.reveal(new Keyring(List.of(entry), null, secrets));
  }
}
