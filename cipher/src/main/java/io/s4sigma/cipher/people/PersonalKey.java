package io.s4sigma.cipher.people;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.support.Hkdf;
import io.s4sigma.cipher.support.Hmac;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** One person's key. It opens nothing without the keyring's key, and cannot be printed. */
public final class PersonalKey {
  private static final int BYTES = 32;

  /** An AES-GCM key, and what it was made for. Its fields are final, so a race shows it whole. */
  private static final class SessionKey {
    final Object under;
    final long session;
    final byte[] bytes;

    SessionKey(Object under, long session, byte[] bytes) {
      this.under = under;
      this.session = session;
      this.bytes = bytes;
    }
  }

  private final byte[] bytes;
  private final long id;

  // They are kept here, so that they go when a store's cache lets this key go. A person's records
  // are mostly in one partition, and so in one session at a time.
  private @Nullable SessionKey sealing;
  private @Nullable SessionKey opening;

  /** Takes 32 random bytes. Whoever reads them from a store must compare {@link #id} with its. */
  public PersonalKey(byte[] bytes) {
    if (bytes.length != BYTES) {
      throw new IllegalArgumentException(
          "A personal key is 32 random bytes, but this one has " + bytes.length + ".");
    }
    this.bytes = bytes.clone();
    id = Bytes.getLong(Hkdf.derive(bytes, "s4sigma/3 person", Long.BYTES), 0);
  }

  /** The id that a record's label has. */
  public long id() {
    return id;
  }

  /** The inner layer's key for this person, from a MAC under a key's {@code S}. */
  public byte[] innerKey(Hmac underS) {
    return underS.finish(bytes);
  }

  /**
   * The AES-GCM key that was last kept for sealing or for opening, if it was for this session.
   *
   * @param under stands for the keyring's key, by its identity
   */
  @SuppressWarnings("ReferenceEquality")
  public byte @Nullable [] sessionKey(boolean seals, Object under, long session) {
    SessionKey last = seals ? sealing : opening;
    return last != null && last.under == under && last.session == session ? last.bytes : null;
  }

  /** Keeps an AES-GCM key for {@link #sessionKey}, in place of the last. */
  public void keepSessionKey(boolean seals, Object under, long session, byte[] key) {
    if (seals) {
      sealing = new SessionKey(under, session, key);
    } else {
      opening = new SessionKey(under, session, key);
    }
  }

  /** Returns the id as 16 hexadecimal digits. */
  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(id);
  }
}
