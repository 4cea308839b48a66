package io.s4sigma.cipher.recordkeys;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.primitives.AesSiv;
import io.s4sigma.cipher.internal.primitives.Pool;
import io.s4sigma.cipher.support.Hkdf;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * Hides record keys under one secret, so that equal keys stay equal. It cannot be printed or read
 * back, and any number of threads may share it.
 */
public final class RecordKeyCipher {
  /** The longest record key: as long as a value. */
  public static final int MAX_KEY_BYTES = Layout.MAX_VALUE_BYTES;

  private static final int MAGIC = Layout.MAGIC | Layout.HIDDEN_KEY_VERSION;
  private static final int SECRET_BYTES = 32;
  private static final int ID_AT = 4;
  private static final int IV_AT = 12;
  private static final int BODY_AT = IV_AT + AesSiv.IV_BYTES;
  private static final int STEP = 16;

  private final long id;
  private final byte[] key;
  private final byte[] start = new byte[IV_AT];
  private final Pool<AesSiv> idle = new Pool<>();

  /** Takes 32 random bytes, and does not keep the array. */
  public RecordKeyCipher(byte[] secret) {
    if (secret.length != SECRET_BYTES) {
      throw new IllegalArgumentException(
          "A record-key secret is 32 random bytes, but this one has " + secret.length + ".");
    }
    byte[] derived = Hkdf.derive(secret, "s4sigma/3 record keys", 72);
    id = Bytes.getLong(derived, 0);
    key = Arrays.copyOfRange(derived, 8, 72);
    Arrays.fill(derived, (byte) 0);
    Bytes.putInt(start, 0, MAGIC);
    Bytes.putLong(start, ID_AT, id);
  }

  /** Whether the bytes start as a hidden record key does. */
  public static boolean hasMagic(byte[] stored) {
    return stored.length >= ID_AT && Bytes.getInt(stored, 0) == MAGIC;
  }

  /** Whether they also have its shape, which a clear key hardly has by chance. */
  public static boolean looksHidden(byte[] stored) {
    return hasMagic(stored) && stored.length > BODY_AT && (stored.length - BODY_AT) % STEP == 0;
  }

  /** The id of the secret, in bytes that {@link #looksHidden}. */
  public static long idOf(byte[] stored) {
    return Bytes.getLong(stored, ID_AT);
  }

  /** The secret's id, which is public and stands in every key that it hides. */
  public long id() {
    return id;
  }

  /**
   * Returns the bytes to store.
   *
   * @throws S4Exception if the key is longer than {@link #MAX_KEY_BYTES}
   */
  public byte[] hide(byte[] recordKey) {
    if (recordKey.length > MAX_KEY_BYTES) {
      throw new S4Exception(
          Outcome.TOO_LARGE,
          "The record key has " + recordKey.length + " bytes, and the limit is 128 MiB.");
    }
    byte[] padded = Arrays.copyOf(recordKey, (recordKey.length / STEP + 1) * STEP);
    padded[recordKey.length] = (byte) 0x80;
    byte[] stored = Arrays.copyOf(start, BODY_AT + padded.length);
    AesSiv siv = borrow();
    siv.encrypt(padded, stored, IV_AT);
    idle.put(siv);
    return stored;
  }

  /**
   * Returns the record key.
   *
   * @throws S4Exception with the outcome of the first check that fails
   */
  public byte[] open(byte[] stored) {
    if (!hasMagic(stored)) {
      throw new S4Exception(Outcome.NOT_ENCRYPTED, "The record key is not hidden.");
    }
    if (!looksHidden(stored)) {
      throw new S4Exception(Outcome.MALFORMED, "The hidden record key has a wrong length.");
    }
    if (idOf(stored) != id) {
      throw new S4Exception(
          Outcome.UNKNOWN_KEY,
          "The record key is hidden under the secret %s, but this topic's is %s."
              .formatted(HexFormat.of().toHexDigits(idOf(stored)), this));
    }
    AesSiv siv = borrow();
    byte[] padded = siv.decrypt(stored, IV_AT);
    idle.put(siv);
    if (padded == null) {
      throw S4Exception.damage("The hidden record key was changed.");
    }
    return withoutPadding(padded);
  }

  /** The time this takes tells only the key's length, as the returned array does. */
  private static byte[] withoutPadding(byte[] padded) {
    int end = padded.length - 1;
    while (end > padded.length - STEP && padded[end] == 0) {
      end--;
    }
    if (padded[end] != (byte) 0x80) {
      throw new S4Exception(
          Outcome.MALFORMED, "The hidden record key is authentic, but its padding is bad.");
    }
    return Arrays.copyOf(padded, end);
  }

  private AesSiv borrow() {
    AesSiv siv = idle.take();
    return siv != null ? siv : new AesSiv(key, start);
  }

  /** Returns the secret's id as 16 hexadecimal digits. */
  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(id);
  }
}
