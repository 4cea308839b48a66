package io.s4sigma.cipher;

import io.s4sigma.cipher.internal.KeySchedule;
import java.util.HexFormat;

/** A secret key. It cannot be printed or read back, and any number of threads may share it. */
public final class S4Key {
  final KeySchedule schedule;

  private S4Key(KeySchedule schedule) {
    this.schedule = schedule;
  }

  /**
   * Makes a key from 32 bytes that came from a secure random source. The array is not kept.
   *
   * @throws IllegalArgumentException if there are not 32
   */
  public static S4Key of(byte[] bytes) {
    return new S4Key(new KeySchedule(bytes));
  }

  /** Returns the key id, which is public and stands in every record that this key seals. */
  public long id() {
    return schedule.id();
  }

  /** Returns the key id as 16 hexadecimal digits. */
  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(id());
  }
}
