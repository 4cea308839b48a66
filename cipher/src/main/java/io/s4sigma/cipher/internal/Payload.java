package io.s4sigma.cipher.internal;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.InnerLayout;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.people.PersonalKey;
import org.jspecify.annotations.Nullable;

/**
 * What one record is to hold.
 *
 * @param bytes a value or its frame, after any schema prefix
 * @param prefixed whether the first five bytes stay in the clear
 * @param items the encoded context, without the schema prefix
 * @param person whose key the inner layer is to use, if anyone's
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and an array prints as its address.
public record Payload(byte[] bytes, boolean prefixed, byte[] items, @Nullable PersonalKey person) {
  /** How many bytes stay in the clear. */
  public int clear() {
    return prefixed ? Layout.PREFIX_BYTES : 0;
  }

  /** How many bytes are encrypted. */
  public int length() {
    return bytes.length - clear();
  }

  /** How many bytes the format's inner layer adds. */
  public int innerBytes(Format format, boolean alone) {
    return format.hasInnerLayer() ? InnerLayout.overhead(person != null, alone) : 0;
  }

  /** What S4σ is to pad and encrypt, for a record that is complete up to its lead. */
  byte[] plaintext(KeySchedule key, byte[] record, byte @Nullable [] salt) {
    return key.inner == null ? bytes : key.inner.seal(record, clear(), bytes, items, person, salt);
  }
}
