package io.s4sigma.cipher.internal;

import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.primitives.Randomness;

/** Writes records that belong to no session. Each starts from a random symbol r of its own. */
public final class Alone {
  private Alone() {}

  /** Seals as {@link Session#seal} does. The flags must have ALONE, and the format allow it. */
  public static byte[] seal(KeySchedule key, Payload payload, int flags) {
    return seal(key, Randomness.fresh(Layout.R_BYTES), payload, flags);
  }

  /** Seals with a given r, which is safe only in tests. */
  public static byte[] seal(KeySchedule key, byte[] r, Payload payload, int flags) {
    int magicAt = payload.clear();
    int bodyAt = magicAt + Layout.ALONE_BODY_AT;
    int bodyBytes = Layout.bodyBytes(payload.length() + payload.innerBytes(key.format(), true), 1);
    byte[] record = Encryption.newRecord(key, payload.bytes(), magicAt, flags, bodyAt + bodyBytes);
    System.arraycopy(r, 0, record, magicAt + Layout.R_AT, Layout.R_BYTES);

    byte[] plaintext = payload.plaintext(key, record, null);
    Engine engine = key.borrow();
    engine.seal(State.alone(r, 0), plaintext, record, magicAt, bodyAt, false, payload.items());
    key.giveBack(engine);
    return record;
  }
}
