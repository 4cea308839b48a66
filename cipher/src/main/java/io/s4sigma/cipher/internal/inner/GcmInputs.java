package io.s4sigma.cipher.internal.inner;

import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.format.InnerLayout;
import io.s4sigma.cipher.format.Layout;

/**
 * One record's nonce and associated data. The arrays serve again for the next, which shows in the
 * time for a short value. Not thread-safe.
 */
final class GcmInputs {
  private static final byte PREFIX_ITEM_TYPE = 1;
  private static final int PREFIX_ITEM_BYTES = 1 + Integer.BYTES + Layout.PREFIX_BYTES;

  /** A longer one, as with a huge record key, is not kept. */
  private static final int MAX_KEPT_BYTES = 1024;

  private final byte[] nonce = new byte[Gcm.NONCE_BYTES];
  private byte[] kept = {};

  /** The session id, four zeros, the sequence number and the salt. Or r and eight zeros. */
  byte[] nonce(byte[] record, int magicAt, boolean alone, byte[] inner, int saltAt) {
    int at = magicAt + Layout.SESSION_ID_AT;
    Bytes.putLong(nonce, 0, Bytes.getLong(record, at));
    Bytes.putLong(
        nonce,
        8,
        alone
            ? Bytes.getLong(record, at + 8)
            : Integer.toUnsignedLong(Bytes.getInt(record, magicAt + Layout.SEQUENCE_AT)));
    Bytes.putLong(nonce, 16, alone ? 0 : Bytes.getLong(inner, saltAt));
    return nonce;
  }

  /** The record's start, the label, and the context. */
  byte[] associated(
      byte[] record, int magicAt, boolean alone, byte[] inner, int clear, byte[] items) {
    boolean personal = inner[clear] == InnerLayout.PERSON;
    int labelAt = alone ? Layout.ALONE_BODY_AT : Layout.LEAD_AT;
    int contextAt = labelAt + InnerLayout.labelBytes(personal);
    int itemsAt = contextAt + (clear > 0 ? PREFIX_ITEM_BYTES : 0);
    byte[] all = array(itemsAt + items.length);
    System.arraycopy(record, magicAt, all, 0, labelAt);
    all[labelAt] = inner[clear];
    if (personal) {
      Bytes.putLong(all, labelAt + 1, Bytes.getLong(inner, clear + 1));
    }
    if (clear > 0) {
      all[contextAt] = PREFIX_ITEM_TYPE;
      Bytes.putInt(all, contextAt + 1, clear);
      System.arraycopy(inner, 0, all, itemsAt - clear, clear);
    }
    System.arraycopy(items, 0, all, itemsAt, items.length);
    return all;
  }

  private byte[] array(int length) {
    if (length > MAX_KEPT_BYTES) {
      return new byte[length];
    }
    if (kept.length != length) {
      kept = new byte[length];
    }
    return kept;
  }
}
