package io.s4sigma.cipher.internal;

import io.s4sigma.cipher.format.Layout;

/** Writes records that belong to no session. Each starts from a random symbol r of its own. */
public final class Alone {
  private Alone() {}

  /** Seals as {@link Session#seal} does. The flags must have ALONE, and the format allow it. */
  public static byte[] seal(
      KeySchedule key, byte[] value, boolean prefixed, int flags, byte[] items) {
    return seal(key, Randomness.fresh(Layout.R_BYTES), value, prefixed, flags, items);
  }

  /** Seals with a given r, which is safe only in tests. */
  public static byte[] seal(
      KeySchedule key, byte[] r, byte[] value, boolean prefixed, int flags, byte[] items) {
    int magicAt = prefixed ? Layout.PREFIX_BYTES : 0;
    int bodyAt = magicAt + Layout.ALONE_BODY_AT;
    int bodyBytes = Layout.bodyBytes(value.length - magicAt, 1);
    byte[] record = Encryption.newRecord(key, value, magicAt, flags, bodyAt + bodyBytes);
    System.arraycopy(r, 0, record, magicAt + Layout.R_AT, Layout.R_BYTES);

    Engine engine = key.borrow();
    engine.seal(State.alone(r, 0), value, record, magicAt, bodyAt, false, items);
    key.giveBack(engine);
    return record;
  }
}
