package io.s4sigma.lab.internal.records;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What is to be sealed.
 *
 * @param prefixed whether the first five bytes are a schema prefix, which stays in the clear
 * @param personalKey in format 3, the key of the person whose value this is
 */
@SuppressWarnings("ArrayRecordComponent") // Values are never compared or changed.
public record Value(
    byte[] bytes, boolean prefixed, Binding binding, byte @Nullable [] personalKey) {
  public static final int PREFIX_BYTES = 5;

  /** A value that is nobody's. */
  public Value(byte[] bytes, boolean prefixed, Binding binding) {
    this(bytes, prefixed, binding, null);
  }

  byte[] prefix() {
    return Arrays.copyOf(bytes, prefixed ? PREFIX_BYTES : 0);
  }

  /** What follows the prefix. */
  byte[] payload() {
    return Arrays.copyOfRange(bytes, prefix().length, bytes.length);
  }

  /** All items of the context, in order. */
  byte[] context() {
    return ByteStrings.concat(prefixed ? Binding.item(1, prefix()) : new byte[0], binding.items());
  }
}
