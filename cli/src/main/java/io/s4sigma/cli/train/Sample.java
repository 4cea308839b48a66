package io.s4sigma.cli.train;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Layout;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A value to train or to measure on.
 *
 * @param recordKey null if it has none, or that is not known
 * @param clearPrefix whether its writer leaves its schema prefix in the clear
 * @param stored the record that it was read from, if that was encrypted
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Sample(
    byte @Nullable [] recordKey, byte[] value, boolean clearPrefix, byte @Nullable [] stored) {
  static Sample plain(byte @Nullable [] recordKey, byte[] value, boolean clearPrefixes) {
    boolean framed = value.length >= Layout.PREFIX_BYTES && value[0] == 0;
    return new Sample(recordKey, value, clearPrefixes && framed, null);
  }

  /** The part that a writer compresses. */
  byte[] content() {
    return clearPrefix ? Arrays.copyOfRange(value, Layout.PREFIX_BYTES, value.length) : value;
  }

  byte[] sealedBy(SessionWriter writer) {
    return clearPrefix ? writer.sealAfterSchemaPrefix(value, Context.NONE) : writer.seal(value);
  }
}
