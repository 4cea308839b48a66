package io.s4sigma.cipher.internal;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;

/** S4σ and its tag alone, so that tests can see and change the inner record of format 3. */
public final class OuterLayer {
  private OuterLayer() {}

  /** Any schema prefix and the inner record, of a record that has no link. */
  public static byte[] peel(KeySchedule key, byte[] record) {
    return key.borrow().decrypt(record, Header.parse(record));
  }

  /** A record that stands alone and is bound to nothing, with a good tag around any bytes. */
  public static byte[] wrap(KeySchedule key, byte[] r, byte[] inner) {
    int tagAt = Layout.ALONE_BODY_AT + Layout.bodyBytes(inner.length, 1);
    byte[] record = Encryption.newRecord(key, inner, 0, Layout.ALONE, tagAt);
    System.arraycopy(r, 0, record, Layout.R_AT, Layout.R_BYTES);
    key.borrow()
        .seal(State.alone(r, 0), inner, record, 0, Layout.ALONE_BODY_AT, false, new byte[0]);
    return record;
  }
}
