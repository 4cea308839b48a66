package io.s4sigma.cipher.internal.inner;

import org.jspecify.annotations.Nullable;

/**
 * A person's AES-GCM key for one session. Their records are mostly in one partition, and so in one
 * session at a time. One thread at a time has it.
 */
final class PersonalSession {
  /** Stands for the keyring's key, by its identity. */
  final Object owner;

  final long id;
  final byte[] key;

  /** A cipher that has the key already, which saves a microsecond and takes a kilobyte. */
  final @Nullable Gcm gcm;

  PersonalSession(Object owner, long id, byte[] key, @Nullable Gcm gcm) {
    this.gcm = gcm;
    this.owner = owner;
    this.id = id;
    this.key = key;
  }
}
