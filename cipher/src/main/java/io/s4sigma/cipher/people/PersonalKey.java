package io.s4sigma.cipher.people;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.support.Hkdf;
import io.s4sigma.cipher.support.Hmac;
import java.util.HexFormat;

/** One person's key. It opens nothing without the keyring's key, and cannot be printed. */
public final class PersonalKey {
  private static final int BYTES = 32;

  private final byte[] bytes;
  private final long id;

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

  /** Returns the id as 16 hexadecimal digits. */
  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(id);
  }
}
