package io.s4sigma.cipher.people;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.support.Hkdf;
import io.s4sigma.cipher.support.Hmac;
import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/** One person's key. It opens nothing without the keyring's key, and cannot be printed. */
public final class PersonalKey {
  private static final int BYTES = 32;

  private static final AtomicReferenceFieldUpdater<PersonalKey, Object> SEALING =
      AtomicReferenceFieldUpdater.newUpdater(PersonalKey.class, Object.class, "sealing");
  private static final AtomicReferenceFieldUpdater<PersonalKey, Object> OPENING =
      AtomicReferenceFieldUpdater.newUpdater(PersonalKey.class, Object.class, "opening");

  private final byte[] bytes;
  private final long id;

  // What the inner layer has made of this key. It is kept here, so that it goes when a store's
  // cache
  // lets this key go.
  @SuppressWarnings("UnusedVariable")
  private volatile @Nullable Object sealing;

  @SuppressWarnings("UnusedVariable")
  private volatile @Nullable Object opening;

  private boolean roomy;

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

  /** For a store with memory to spare: a kilobyte may be kept for sealing, and one for opening. */
  public void makeRoomy() {
    roomy = true;
  }

  public boolean isRoomy() {
    return roomy;
  }

  /**
   * Takes what was last kept for sealing or for opening. Until it is kept again, others get null.
   */
  public @Nullable Object takeKept(boolean seals) {
    return (seals ? SEALING : OPENING).getAndSet(this, null);
  }

  public void keep(boolean seals, Object made) {
    (seals ? SEALING : OPENING).lazySet(this, made);
  }

  /** Returns the id as 16 hexadecimal digits. */
  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(id);
  }
}
